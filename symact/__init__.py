"""Symbolic actuarial mathematics: build a formula, prove it, print it, evaluate it.

Variables have their ranges by name: x, y, z are ages; n, h, k, j, m are whole; t, s, u are
durations. i, v, d and delta are one interest rate, and oo is infinity. sult is the Standard
Ultimate Life Table.

Every name stands here, and in one of the subjects language, tools, interest, mortality, contracts,
profits, lives, markov, pensions, financing and publishing, as in `from symact.lives import *`.

>>> check(A(x), 1 - d * adue(x)).verdict
'proved'
"""

import importlib as _importlib
import typing as _typing

from symact._core import *  # noqa: F403
from symact.formats.latex import entry as _latex
from symact.notation.named import EXTENSIONS as _EXTENSIONS
from symact.proof.verdict import CHAIN_FINDERS as _CHAIN_FINDERS
from symact.syntax.parser import LATEX_READERS as _READERS

__version__ = "0.1.0"


_SUBJECTS = (
    "language", "tools", "interest", "mortality", "contracts", "profits",
    "lives", "markov", "pensions", "financing", "publishing",
)  # fmt: skip


def _extend() -> None:
    """Bring in the names of all the subjects."""
    if "__all__" not in globals():
        subjects = [_importlib.import_module(f"symact.{name}") for name in _SUBJECTS]
        names = {name: getattr(subject, name) for subject in subjects for name in subject.__all__}
        globals().update(names, __all__=sorted(names))


def _find_chain(verdict: _typing.Any) -> _typing.Any:
    return _importlib.import_module("symact.deriving.deriver").steps_of(verdict)


if _typing.TYPE_CHECKING:
    from symact.contracts import *  # noqa: F403
    from symact.financing import *  # noqa: F403
    from symact.interest import *  # noqa: F403
    from symact.language import *  # noqa: F403
    from symact.lives import *  # noqa: F403
    from symact.markov import *  # noqa: F403
    from symact.mortality import *  # noqa: F403
    from symact.pensions import *  # noqa: F403
    from symact.profits import *  # noqa: F403
    from symact.publishing import *  # noqa: F403
    from symact.tools import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        if name == "__all__" or not name.startswith("_"):
            _extend()
        if name not in globals():
            raise AttributeError(f"module 'symact' has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return __getattr__("__all__")


# The parser and the prover lie below these, so cannot import them.
_READERS.append(_latex.read)
_EXTENSIONS.append(_extend)
_CHAIN_FINDERS.append(_find_chain)
