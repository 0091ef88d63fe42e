"""Moves on means and variances. The search takes each as one symbol, so these look inside it."""

from collections.abc import Iterator
from itertools import combinations, permutations

from sympy import Add, Dummy, Expr, S, oo

from symact.deriving.lines import Spans, positive_first
from symact.deriving.rewrite import Rewrite
from symact.deriving.setting import Setting
from symact.deriving.symbols import built, is_word, word
from symact.notation.operations import at_most
from symact.notation.quantity import Quantity
from symact.notation.symbols.annuities import adue, aimm
from symact.notation.symbols.insurances import A, A_endow, A_term, E
from symact.notation.symbols.interest import d_m
from symact.syntax.written import power, product, written

STATISTICS = ("mean", "variance", "covariance")


def _random_in(formula: Expr) -> list[Quantity]:
    return sorted((each for each in formula.atoms(Quantity) if each.is_random), key=str)


def weight(statistic: Quantity) -> float:
    """About how many rewrites lie between it and symbols that are not random."""
    random = _random_in(statistic)
    annuities = sum(isinstance(getattr(each, "of", None), adue | aimm) for each in random)
    is_bare = statistic.X in random
    return 2.0 * (
        1 + len(random) + annuities + (not is_bare) + 2 * (not is_word(statistic, "mean"))
    )


def _coefficients(formula: Expr) -> dict[Expr, Expr]:
    """The formula as a sum of random terms, each with its factor. The constant is that of 1."""
    masks = {each: Dummy() for each in sorted(formula.atoms(Quantity), key=str)}
    back = {mask: each for each, mask in masks.items()}
    random = [mask for each, mask in masks.items() if each.is_random]
    found: dict[Expr, Expr] = {}
    for term in Add.make_args(formula.xreplace(masks).expand(power_exp=False, log=False)):
        factor, rest = (part.xreplace(back) for part in term.as_independent(*random, as_Add=False))
        found[rest] = found.get(rest, S.Zero) + factor
    return dict(sorted(found.items(), key=lambda pair: str(pair[0])))


def linearity(symbol: Quantity, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
    if not is_word(symbol, "mean", "variance") or not _random_in(symbol.X):
        return
    terms = {X: written(factor) for X, factor in _coefficients(symbol.X).items()}
    if list(terms.values()) == [1]:
        return
    if is_word(symbol, "mean"):
        parts = [product([c, symbol.replacing(X=X) if X != 1 else X]) for X, c in terms.items()]
        yield Rewrite(symbol, positive_first(parts), "the mean is linear", 0.8, spans)
        return
    terms.pop(S.One, None)
    parts = [product([_squared(c), symbol.replacing(X=X)]) for X, c in terms.items()]
    for (X, a), (Y, b) in combinations(terms.items(), 2):
        parts.append(product([S(2), a, b, word("covariance")(X, Y, t=symbol.t)]))
    reason = "variance of a sum" if len(terms) > 1 else "variance of a linear function"
    yield Rewrite(symbol, positive_first(parts), reason, 0.8 * len(terms), spans)


def _squared(factor: Expr) -> Expr:
    return written(factor.doit() ** 2) if not factor.is_Add else power(factor, S(2))


def other_variables(symbol: Quantity, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
    """Relations between present values that hold whenever the status fails."""
    if is_word(symbol, *STATISTICS):
        for variable in _random_in(symbol):
            if is_word(variable, "present_value") and (found := _in_others(variable.of)):
                reason, value = found
                yield Rewrite(symbol, symbol.xreplace({variable: value}), reason, 0.8, spans)


def _in_others(paid: Expr) -> tuple[str, Expr] | None:
    random = word("present_value")
    if not isinstance(paid, adue | aimm | A_endow) or getattr(paid, "defer", 0) != 0:
        return None
    w, n, m, rate = paid.w, paid.term, paid.m, paid.rate
    if isinstance(paid, A_endow):
        parts = A_term(w, n, m=m, rate=rate), E(w, n, rate=rate)
        return "term and pure endowment", Add(*map(random, parts))
    if isinstance(paid, aimm):
        longer = adue(w, n if n is oo else n + 1 / m, m=m, rate=rate)
        return "in arrears and in advance", random(longer) - 1 / m
    insurance = built(A_endow, w, n, m, S.One, rate)
    return "insurance and annuity", (1 - random(insurance)) / built(d_m, m, rate)


def products(symbol: Quantity, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
    """Of insurances of 1: a power is the same payment at a higher force, and two may not meet."""
    if not is_word(symbol, "mean") or not (symbol.X.is_Pow or symbol.X.is_Mul):
        return
    paid = [each.of for each in symbol.X.args if is_word(each, "present_value")]
    if not paid or not all(isinstance(each, A | A_term | A_endow | E) for each in paid):
        return
    if symbol.X.is_Pow and (times := symbol.X.exp).is_Integer and times > 0:
        stronger = word("present_value")(paid[0].replacing(moment=times * paid[0].moment))
        reason = "the same payment at a higher force of interest"
        yield Rewrite(symbol, symbol.replacing(X=stronger), reason, 1.0, spans)
    elif len(paid) == len(symbol.X.args) == 2 and paid[0].w == paid[1].w:
        for (_, end), (start, _) in permutations(map(_deaths_covered, paid)):
            if end is not oo and setting.holds(at_most(end, start), spans):
                yield Rewrite(symbol, S.Zero, "only one of the two is paid", 1.0, spans)


def _deaths_covered(insurance: Quantity) -> tuple[Expr, Expr]:
    if isinstance(insurance, E):
        return insurance.term, oo
    start = getattr(insurance, "defer", S.Zero)
    return start, start + insurance.term if isinstance(insurance, A_term) else oo
