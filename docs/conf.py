"""Sphinx settings. The notation table and the book are generated on each build."""

import sys
from pathlib import Path

import symact

sys.path.insert(0, str(Path(__file__).parent))

project = "symact"
release = symact.__version__
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.mathjax",
    "symact.sphinx",
    "generate",
]
exclude_patterns = ["_build"]
html_theme = "furo"
default_role = "code"
autodoc_typehints = "none"
# Inherited docstrings would list internal hooks, and give a property that of a SymPy constant.
autodoc_inherit_docstrings = False
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
# Pygments cannot colour a command whose quotes span lines, and then shows it plain.
suppress_warnings = ["misc.highlighting_failure"]
# The MathJax extension only marks the formulas. This script typesets them, with no network.
html_static_path = ["static"]
mathjax_path = "typeset.js"
mathjax_options = {"defer": "defer"}
