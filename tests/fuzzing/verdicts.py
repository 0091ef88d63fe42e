"""Judge a proof at the edges of the domain that it shows, and a counterexample at its point."""

import ast
from contextlib import suppress
from fractions import Fraction

from fuzzing.brute.calculus import NoValue, Unknown, is_exact
from fuzzing.brute.formulas import RELATIONS, Evaluator, tree
from fuzzing.brute.survival import ASSUMPTIONS, LAWS
from fuzzing.grammar import VALUES, WIDER, draw_point, expand, variables
from fuzzing.outcomes import Disagreement, Outcome, shown
from symact import SymactError, check, text

TIMEOUT = 0.25
POINTS, DRAWS = 10, 60


def _sorted_out(conditions):
    """The law, the fractional-age assumption and the relations."""
    laws = [each for each in conditions if each.split("(")[0] in LAWS]
    assumptions = [each for each in conditions if each in ASSUMPTIONS]
    relations = [each for each in conditions if each not in laws + assumptions]
    return next(iter(laws), None), next(iter(assumptions), None), relations


def _widened(given):
    """The variables with a lower bound outside the range that their names imply."""
    names = set()
    for relation in given:
        name, _, bound = relation.partition(" >")
        if name in WIDER and (bound.lstrip("= ").startswith("-") or relation == "i >= 0"):
            names.add(name)
    return names


def _truth(evaluator, claim, point):
    """True, False, or None where floats cannot tell; and the two sides."""
    node = tree(claim)
    lhs, rhs = (evaluator.value(side, point) for side in (node.left, *node.comparators))
    is_clear = is_exact(lhs, rhs) or abs(lhs - rhs) > evaluator.tolerance
    return RELATIONS[type(node.ops[0])](lhs, rhs) if is_clear else None, float(lhs), float(rhs)


def _broken_condition(evaluator, relations, point):
    for age in (point[name] for name in "xy" if name in point and evaluator.law):
        if age >= evaluator.law.end:
            return "that each life is alive"
    return next((each for each in relations if not evaluator.value(each, point)), None)


def _any_model(assumption, generator):
    """A model that meets the premises of the assumption, if there is one."""
    if assumption == "king_karup":
        return "ConstantForce(1)", assumption
    if assumption in ("constant_force", "balducci"):
        return expand("<endless>", generator), assumption
    law = expand("<law>", generator)
    return law, assumption or (generator.choice(ASSUMPTIONS) if "Table" in law else None)


def _judge_proof(call, claim, given, verdict, generator):
    law, assumption, _ = _sorted_out(given)
    relations = _sorted_out([*given, *map(text, verdict.conditions)])[2]
    names, wider, compared = variables(" ".join([claim, *relations])), _widened(given), 0
    for _ in range(DRAWS):
        point = draw_point(names, generator, wider)
        model = (law, assumption) if law else _any_model(assumption, generator)
        with suppress(Unknown):
            evaluator = Evaluator(*model)
            if _broken_condition(evaluator, relations, point):
                continue
            truth, lhs, rhs = _truth(evaluator, claim, point)
            if truth is False:
                is_outside = any(point[name] in _outside(name) for name in wider)
                kind = "A" if is_outside or (law and verdict.premises and assumption) else "B"
                finding = f"proved, but the sides are {lhs} and {rhs} at {shown(point)} on {model}"
                raise Disagreement(kind, call, finding)
            if (compared := compared + 1) == POINTS:
                break
    return Outcome("proved" if compared else "proved, not judged", compared)


def _outside(name):
    return {Fraction(value) for value in WIDER[name].split()}


def _judge_counterexample(call, claim, given, verdict):
    found = verdict.counterexample.to_dict()
    values = found["at"] | ({"i": found["interest"]} if "interest" in found else {})
    point = {name: Evaluator().value(str(value), {}) for name, value in values.items()}
    where = f"refuted with {verdict.counterexample.setting()}"
    evaluator = Evaluator(found.get("survival"), found.get("given"))
    # A variable that cancelled as the formula was built has no value in the counterexample.
    relations = _sorted_out([*given, *map(text, verdict.conditions)])[2]
    relations = [each for each in relations if _names(each) <= set(point)]
    if broken := _broken_condition(evaluator, relations, point):
        raise Disagreement("C", call, f"{where}, against the condition {broken}")
    try:
        truth, lhs, rhs = _truth(evaluator, claim, {"i": Fraction(1, 10)} | point)
    except NoValue as reason:
        raise Disagreement("C", call, f"{where}, where {reason}") from None
    pairs = zip(sorted([lhs, rhs]), sorted([found["lhs"], found["rhs"]]), strict=True)
    if truth or any(abs(ours - theirs) > 10 * evaluator.tolerance for ours, theirs in pairs):
        sides = f"the sides are {lhs} and {rhs}, not {found['lhs']} and {found['rhs']}"
        raise Disagreement("C", call, f"{where}, but {sides}")
    return Outcome("refuted", 1)


def _names(relation):
    names = {node.id for node in ast.walk(tree(relation)) if isinstance(node, ast.Name)}
    return names & set(VALUES) | ({"i"} if names & {"v", "d", "delta"} else set())


def judge_claim(claim, given, generator):
    statement = f"{claim} given {', '.join(given)}" if given else claim
    call = f"check({statement!r})"
    try:
        verdict = check(statement, timeout=TIMEOUT)
    except SymactError:
        return Outcome("refused")
    except Exception as error:
        raise Disagreement("H", call, repr(error)) from error
    if verdict.verdict == "undecided":
        return Outcome("undecided")
    if verdict:
        return _judge_proof(call, claim, given, verdict, generator)
    try:
        return _judge_counterexample(call, claim, given, verdict)
    except Unknown:
        return Outcome("refuted, not judged")
