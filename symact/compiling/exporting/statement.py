"""What an exported file says about itself, and the program that it holds."""

from symact.compiling.commutation.symbols import Irreducible
from symact.compiling.explanation import Explanation, as_asked
from symact.compiling.function import CompiledFormula
from symact.compiling.program.lowering import Kinds
from symact.compiling.program.parts import Program
from symact.errors import SymactError
from symact.notation.varying_interest import VaryingRate
from symact.syntax.text import text

# No slower route stands behind an export, so a row is given up only where this bound fails.
ACCURACY = 1e-8
_LONGEST = 300  # characters of a formula or a model as it is typed


def program_for(function: CompiledFormula, whole: frozenset[object] = frozenset()) -> Program:
    try:
        return function.program(Kinds(whole, accuracy=ACCURACY))
    except Irreducible as reason:
        names = ", ".join(sorted(map(str, reason.fixing)))
        advice = f"; give {names} one value" if names else ""
        raise SymactError(f"the formula cannot be exported: {reason}{advice}") from None


def _short(value: object) -> str:
    typed = text(value)
    return typed if len(typed) <= _LONGEST else f"{typed[:_LONGEST]} ..."


def statement(function: CompiledFormula) -> list[tuple[str, str]]:
    """Pairs of a heading and its text. An empty heading continues the one before."""
    basis, told = function.basis, Explanation(function.expr, function.derivation(), "", {})
    first, *columns = told.lines()[: len(told.equations())]
    pairs = [("Formula", _short(as_asked(function.expr)))]
    if basis.survival is not None:
        assumption = "" if basis.fractional is None else f", with {text(basis.fractional)}"
        pairs.append(("Survival", _short(basis.survival) + assumption))
    if isinstance(basis.i, VaryingRate):
        pairs.append(("Interest", f"v(s) is the discount factor of {_short(basis.i)}"))
    pairs += [("Derived", first), *(("", line) for line in columns)]
    pairs += [
        ("Conditions", line.removeprefix("given ")) for line in told.lines()[1 + len(columns) :]
    ]
    proof = "Each sum and integral of the definition is proved equal to its columns. "
    origin = f"{proof * bool(function.derivation().ranges)}Written by symact."
    return [*pairs, ("Origin", origin)]
