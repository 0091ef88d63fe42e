"""Symbolic actuarial mathematics: build a formula, prove it, print it, evaluate it.

Variables have their ranges by name: x, y, z are ages; n, h, k, j, m are whole; t, s, u are
durations. i, v, d and delta are one interest rate, and oo is infinity. sult is the Standard
Ultimate Life Table.

>>> check(A(x), 1 - d * adue(x)).verdict
'proved'
"""

import importlib as _importlib
import typing as _typing

from symact import _core
from symact._core import *  # noqa: F403
from symact.formats.latex import entry as _latex
from symact.notation.named import EXTENSIONS as _EXTENSIONS
from symact.syntax.parser import LATEX_READERS as _READERS

__version__ = "0.1.0"


def _extend() -> None:
    """Bring in the models, the readers, the solver and the publisher."""
    if "__all__" not in globals():
        module = _importlib.import_module("symact._extended")
        globals().update({name: getattr(module, name) for name in module.__all__})
        globals()["__all__"] = sorted([*_core.__all__, *module.__all__])


if _typing.TYPE_CHECKING:
    from symact._extended import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        if name == "__all__" or not name.startswith("_"):
            _extend()
        if name not in globals():
            raise AttributeError(f"module 'symact' has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return __getattr__("__all__")


# The parser lies below both, so cannot import them.
_READERS.append(_latex.read)
_EXTENSIONS.append(_extend)
