"""The way in. The grammar, and lark with it, is imported only when LaTeX is met."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from symact.limits import CHECK_SECONDS
from symact.notation.fields import with_checked_call

if TYPE_CHECKING:
    from symact.formats.latex.report.findings import Finding


def read(text: str, functions: Iterable[str], wanted: str) -> Any:
    from symact.formats.latex.reading.formulas import read_latex

    return read_latex(text, functions, wanted)


@with_checked_call
def parse_latex(text: str, functions: Iterable[str] = ()) -> Any:
    r"""Read a formula or a claim in International Actuarial Notation; the inverse of `latex`.

    LaTeX that has no reading, or more than one, raises `ParseError`. `functions` names
    unspecified functions.

    >>> parse_latex(r"1 - d\ddot a_{x:\overline{n}|}")
    -d*adue(x, n) + 1
    >>> parse_latex(r"\,_tV(\bar A^1_{x:\angl{n}})")
    V(term(x, n, benefit_m=oo), t)
    >>> parse_latex(r"i/\delta A_x")
    Traceback (most recent call last):
    symact.errors.ParseError: column 2: a/bc could be a/(bc) or (a/b)c...
    """
    return read(text, functions, "any")


@with_checked_call
def check_notes(
    text: str,
    format: str = "markdown",
    *,
    name: str = "notes",
    given: str | Iterable[str] = (),
    timeout: float = CHECK_SECONDS,
) -> "list[Finding]":
    r"""Check each link of each formula in the text of a document.

    `format` is "markdown", "latex", "rst" or "notebook". No file is read and no process started.

    >>> check_notes(r"Clearly $p_x$ = $1 + q_x$.")
    [notes:1: refuted: p_x = 1 + q_x]
    """
    from symact.formats.latex.report.linting import findings_in
    from symact.formats.latex.report.outcomes import Options

    conditions = (given,) if isinstance(given, str) else tuple(given)
    return findings_in(text, format, name, Options(conditions, timeout))
