"""Running the programs that read symact's output."""

import json
import os
import re
import shutil
import subprocess

import pytest

needs_tex = pytest.mark.skipif(not shutil.which("latexmk"), reason="needs TeX")
needs_katex = pytest.mark.skipif(
    not os.environ.get("SYMACT_KATEX"), reason="SYMACT_KATEX names no KaTeX"
)

_RENDER = """
const katex = require(process.env.SYMACT_KATEX), refused = [];
for (const formula of JSON.parse(require("fs").readFileSync(0, "utf8"))) {
  try { katex.renderToString(formula, {displayMode: true, strict: "error"}); }
  catch (error) { refused.push(error.message); }
}
console.log(JSON.stringify(refused));
"""


def refused_by_katex(formulas):
    done = subprocess.run(
        ["node", "-e", _RENDER],
        input=json.dumps(formulas),
        capture_output=True,
        text=True,
        check=True,
    )
    return json.loads(done.stdout)


def typeset(path):
    """Compile without an error, a broken reference or a line 5 pt too long; return the text."""
    command = ["latexmk", "-pdf", "-halt-on-error", "-interaction=nonstopmode", path.name]
    done = subprocess.run(command, cwd=path.parent, capture_output=True)
    log = path.with_suffix(".log").read_text(errors="replace")
    assert done.returncode == 0, log[-1500:]
    assert "undefined" not in log
    assert [
        size for size in re.findall(r"Overfull \\hbox \(([\d.]+)pt", log) if float(size) > 5
    ] == []
    assert "symact: shrunk" not in log
    return subprocess.run(
        ["pdftotext", path.with_suffix(".pdf"), "-"], capture_output=True, check=True
    ).stdout.decode()
