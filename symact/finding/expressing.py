"""`express`: a formula in terms of chosen symbols."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from itertools import combinations
from typing import Any

from sympy import And, Basic, Expr, Symbol

from symact.algebra.cases import Case
from symact.algebra.elimination import Elimination, without
from symact.algebra.forms.atoms import Exp, Log, is_survival, log_of_positive
from symact.algebra.forms.form import Form
from symact.algebra.forms.polynomial import Atom
from symact.algebra.forms.presentation import relation
from symact.algebra.forms.readback import named
from symact.algebra.outcomes import Stuck
from symact.algebra.reduction import Reducer
from symact.errors import NotDeterminedError, SymactError
from symact.finding.closed import closed_form
from symact.finding.families import members
from symact.finding.reduced import (
    Reduced,
    in_cases,
    is_of_interest,
    may_diverge,
    under_logarithms,
)
from symact.finding.tasks import Task, finding
from symact.finding.validity import with_conditions
from symact.finding.wording import Wording, is_named, length
from symact.limits import tick
from symact.notation.claims import Hypotheses
from symact.notation.clock import models_in
from symact.notation.fields import with_checked_call
from symact.notation.named import look_up
from symact.notation.operations import branched
from symact.notation.variables import i
from symact.numeric.evaluation import read
from symact.proof.checking import check
from symact.proof.steps import OPEN_QUESTION
from symact.syntax.parser import Parser
from symact.syntax.text import function_names, text


def in_terms_of(reduce: Reducer, target: Form, using: Sequence[Expr]) -> Form | None:
    """`target` in named symbols, interest and variables, or None if they do not determine it."""
    wanted = [
        each
        for each in using
        if not all(map(is_of_interest, reduce(each).atoms)) and not each.is_Symbol
    ]
    zeros = [reduce(each) - named(each) for each in wanted]
    reduced = Reduced(reduce, _through_logarithms([target, *zeros]))
    flat = reduced.flat

    def rank(unknown: Atom) -> int | None:
        atom = flat.atoms.get(unknown)
        if atom is None or atom.generic:
            return None if atom is None else 1
        return (
            2
            if isinstance(atom, Exp)
            and not (is_of_interest(atom) or any(map(is_named, atom.within)))
            else None
        )

    found = Elimination(rank).run(map(flat, reduced.forms[1:]))(flat(reduced.forms[0]))
    hidden = {u for u, atom in flat.atoms.items() if atom.generic or atom.startswith("radix")}
    found = without(
        found, [u for u, atom in flat.atoms.items() if not (is_of_interest(atom) or is_named(atom))]
    )
    return None if found.atoms & hidden else flat.restored(found)


def _through_logarithms(forms: list[Form]) -> list[Form]:
    """Where one of the zeros, forms[1:], gives a ratio of survivors, it gives its logarithm too."""
    for place in range(1, len(forms)):
        for life in under_logarithms(forms)[::-1]:
            line = Form(forms[place].top).linear_in(life) if forms[place] else None
            if line is None or not line[0] or not line[1]:
                continue
            value = (-line[1] / line[0]).cancelled()
            (lives, ratio), *others = value.collected(is_survival).items()
            if not others and not ratio.generic:
                logs = Form.total(Form.of(Log(Form.of(atom))) * power for atom, power in lives)
                values = {life: value, Log(Form.of(life)): logs + log_of_positive(ratio)}
                forms = [form.subs(values) for form in forms]
    return forms


def proved_formula(
    target: Expr,
    hypotheses: Hypotheses,
    formulas: Sequence[Expr],
    work: Callable[[Reducer], Expr | None],
) -> Expr | None:
    """What `work` finds, without a law if it can. One formula if that is proved for all cases."""
    for with_law in (False, True)[: 1 + (hypotheses.law is not None)]:
        cases = in_cases([target, *formulas], hypotheses, work, with_law)
        if all(found is not None for _, found in main_cases(cases)):
            is_partial = any(c.made for c, _ in cases) and may_diverge(target, hypotheses, with_law)
            return _joined(target, hypotheses, [c for c in cases if c[1] is not None], is_partial)
    return None


def main_cases(cases: list[tuple[Case, Any]]) -> list[tuple[Case, Any]]:
    return [pair for pair in cases if len(pair[0].variables()) == len(cases[0][0].variables())]


def _joined(
    target: Expr, hypotheses: Hypotheses, cases: list[tuple[Case, Any]], is_partial: bool
) -> Expr:
    """A formula must not give a value where the target diverges, so there it keeps its cases."""
    tests = [And(*(relation(*fact) for fact in case.assumptions())) for case, _ in cases]
    pieces = branched(*((found, test) for (_, found), test in zip(cases, tests, strict=True)))
    plain = () if is_partial else dict.fromkeys(found for _, found in main_cases(cases))
    for candidate in [*plain, pieces][-4:]:
        if candidate == target or check(target, candidate, given=list(hypotheses)):
            return candidate
    raise Stuck(f"{text(cases[0][1])} could not be proved")


@with_checked_call
def express(target: Any, using: Any = (), *, given: Any = ()) -> Expr:
    """The target in terms of the symbols in `using`, interest, and its own variables. It is proved.

    A bare name such as "adue" allows that symbol at any age, and "commutation" all commutation
    functions. With nothing to use, the result is a closed form. If the symbols do not determine
    the target, `NotDeterminedError` says so. The result carries the conditions that it needs.

    >>> express("V(whole_life(x), t)", using=["A(x)", "A(x + t)"])
    (-A(x) + A(x + t))/(1 - A(x))
    >>> print(text(express("adue(x, m=m)", using="adue(x)", given="udd")))
    alpha(m)*adue(x) - beta(m)
    >>> print(text(express("P(term(x, n))", using="commutation")))
    (Mx(x) - Mx(x + n))/(Nx(x) - Nx(x + n))
    """
    with finding():
        task = Task.of(target, given)
        formula, hypotheses = task.formula, task.hypotheses
        listed, names = _read_using(using, function_names(formula))
        for stray in (s for s in listed if s.is_Symbol and s != i and not formula.has(s)):
            raise SymactError(f"{stray} is neither a symbol nor a variable of {text(formula)}")
        if not listed and not names and (hypotheses.law is not None or any(models_in(formula))):
            return task.result(closed_form(formula, given=list(hypotheses)))
        wording = Wording([formula, *listed], listed)

        def work(reduce: Reducer) -> Expr | None:
            options = [[*listed, *more] for more in members(reduce, formula, names)]
            found = (in_terms_of(reduce, reduce(formula), each) for each in options)
            return min(
                (wording(form) for form in found if form is not None), key=length, default=None
            )

        if (found := proved_formula(formula, hypotheses, listed, work)) is not None:
            return task.result(with_conditions(formula, found, hypotheses))
        cases = in_cases([formula, *listed], hypotheses, lambda r: _enough(r, formula, listed))
    known = ", ".join([*map(text, listed), *names]) or "interest alone"
    raise NotDeterminedError(
        f"{text(formula)} is not determined by {known}", () if names else cases[0][1]
    )


def _enough(reduce: Reducer, target: Expr, listed: list[Expr]) -> tuple[Expr, ...]:
    elements = Reduced(reduce, [reduce(each) for each in (target, *listed)]).elements()
    return fewest(
        elements, lambda more: in_terms_of(reduce, reduce(target), [*listed, *more]) is not None
    )


def fewest(options: Sequence[Expr], suffice: Callable[[Sequence[Expr]], bool]) -> tuple[Expr, ...]:
    """One of the options, or two, or else as many as are left when each needless one is dropped."""

    def works(chosen: Sequence[Expr]) -> bool:
        tick()
        with suppress(*OPEN_QUESTION):
            return suffice(chosen)
        return False

    if not works(options):
        return ()
    for chosen in (c for size in (1, 2) for c in combinations(options[:-9:-1], size)):
        if works(chosen):
            return chosen
    kept = list(options)
    for option in options[:30]:
        kept = fewer if works(fewer := [each for each in kept if each != option]) else kept
    return tuple(kept)


def _read_using(using: Any, functions: list[str]) -> tuple[list[Expr], list[str]]:
    items: list[Any] = []
    for each in using if isinstance(using, Iterable) and not isinstance(using, str) else [using]:
        if isinstance(each, str):
            parser = Parser(each, functions)
            items += parser.tuple(parser.sum())
            parser.finish()
        else:
            items.append(
                Symbol(each.__name__) if callable(each) and not isinstance(each, Basic) else each
            )
    words = [
        each.name
        for each in items
        if isinstance(each, Symbol) and (each.name == "commutation" or callable(look_up(each.name)))
    ]
    listed = [read(each) for each in items if getattr(each, "name", None) not in words]
    return listed, words
