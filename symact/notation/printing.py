"""How SymPy's printers reach ours, which live in the layer above and enter themselves here."""

from collections.abc import Callable
from typing import Any

from sympy.printing.pretty.stringpict import prettyForm

from symact.notation import bases

PRINTERS: dict[str, Callable[[], Any]] = {}


def text(expr: Any) -> str:
    """A formula as it is typed, for a message."""
    return str(PRINTERS["text"]().show(expr))


class Printable(bases.Basic):
    """A word of the language. Its method `call` gives its name and its arguments."""

    def _sympystr(self, printer: Any) -> str:
        return str(PRINTERS["text"]().word(self))

    _sympyrepr = _sympystr

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        shown = str(PRINTERS["latex"]().word(self))
        return shown if exp is None else rf"\left({shown}\right)^{{{exp}}}"

    def _pretty(self, printer: Any) -> Any:
        return prettyForm(PRINTERS["unicode"]().word(self) if printer._use_unicode else str(self))
