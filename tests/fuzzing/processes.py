"""Questions about walks, chains and Poisson processes, against a list of all paths."""

import math
from fractions import Fraction
from itertools import accumulate, product

import symact
from fuzzing.brute.calculus import NoValue
from fuzzing.brute.formulas import Evaluator, tree
from fuzzing.grammar import draw
from fuzzing.outcomes import Disagreement, Outcome
from fuzzing.values import Subject, attempt, judge_values

# In these, X1, X2 and X3 are the values of the process at the times 1, 2 and 3.
_EVENT = """X<epoch> <order> <small> | X<epoch> == <small> | X3 - X1 <order> <small>
    And(X1 <= 1, X3 <order> <whole>) | Or(X1 == 0, X2 > 1) | Max(X1, X2) <order> 1"""
_QUANTITY = "X<epoch> | X<epoch>*X<epoch> | X3 - <whole>*X1 | X1 + X2"
_PARAMETERS = [Fraction(1, 4), Fraction(1, 2), Fraction(9, 10), Fraction(3, 2), Fraction(-1, 2)]


def _require_probability(a):
    if not 0 <= a <= 1:
        raise NoValue(f"{a} is no probability")


def _walk(a):
    _require_probability(a)
    for steps in product((1, -1), repeat=3):
        yield tuple(accumulate(steps)), math.prod(a if step > 0 else 1 - a for step in steps)


def _chain(a):
    _require_probability(a)
    matrix = [[1 - a, a], [Fraction(1, 4), Fraction(3, 4)]]
    for path in product((0, 1), repeat=3):
        yield path, math.prod(matrix[s][t] for s, t in zip((0, *path), path, strict=False))


def _poisson(a):
    if a < 0:
        raise NoValue(f"{a} is no rate")
    mass = [math.exp(-a / 4) * float(a / 4) ** count / math.factorial(count) for count in range(11)]
    for counts in product(range(11), repeat=3):
        if sum(counts) < 15:
            yield tuple(accumulate(counts)), math.prod(mass[count] for count in counts)


_PROCESSES = [
    ("RandomWalk('a')", lambda: symact.RandomWalk("a"), "X", _walk),
    (
        "MarkovChain({(0, 1): 'a', (1, 0): 0.25}, initial=0)",
        lambda: symact.MarkovChain({(0, 1): "a", (1, 0): 0.25}, initial=0),
        "X",
        _chain,
    ),
    ("PoissonProcess('a/4')", lambda: symact.PoissonProcess("a/4"), "N", _poisson),
]


def _statistic(method, formula, paths):
    evaluator, node = Evaluator(), tree(formula)
    names = ("X1", "X2", "X3")
    pairs = [(evaluator.walk(node, dict(zip(names, path, strict=True))), w) for path, w in paths]
    mean = sum(value * weight for value, weight in pairs)
    if method == "variance":
        return sum((value - mean) ** 2 * weight for value, weight in pairs)
    return mean


def questions(generator):
    name, make, letter, paths = generator.choice(_PROCESSES)
    method = generator.choice(["probability", "probability", "mean", "variance"])
    formula = draw(_EVENT if method == "probability" else _QUANTITY, generator)
    asked = formula
    for time in "123":
        asked = asked.replace(f"X{time}", f"{letter}({time})")
    source = f"{name}.{method}({asked!r})"
    found = attempt(source, lambda: getattr(make(), method)(asked))
    if found is None:
        return Outcome("refused")

    def expected(point):
        value = float(_statistic(method, formula, paths(point["a"])))
        return value, 1e-6 * (1 + abs(value))

    points = [{"a": a} for a in generator.sample(_PARAMETERS, 2)]
    # An answer that does not depend on the parameter is right for any.
    strict = bool(getattr(found, "free_symbols", ()))
    return judge_values(Subject(found, source), points, expected, "E", strict=strict)


def ruin(generator):
    """The gambler's ruin from a start that may lie between the steps or outside the levels."""
    up, step, steps = generator.choice([0.4, 0.5, 0.75]), generator.choice([1, 2]), 4
    source = f"RandomWalk({up}, start='k', step={step}).hitting(0, before={step * steps})"
    walk = symact.RandomWalk(up, start="k", step=step)
    found = attempt(source, lambda: walk.hitting(0, before=step * steps))
    if found is None:
        return Outcome("refused")

    def expected(point):
        if point["k"] % step:
            raise NoValue("the start is no whole number of steps from the levels")
        ruined = [1.0] + [0.0] * steps
        for _, place in product(range(100), range(1, steps)):
            ruined[place] = up * ruined[place + 1] + (1 - up) * ruined[place - 1]
        return ruined[point["k"] // step], 1e-9

    points = [{"k": generator.randrange(step * steps + 1)} for _ in range(2)]
    return judge_values(Subject(found, source), points, expected, "E", strict=True)


def variables_in_claims(generator):
    """The count of a Poisson process is no constant to `mean` and `variance`."""
    rate, time = generator.randrange(1, 4), generator.randrange(1, 4)
    method = generator.choice(["mean", "variance"])
    claimed = generator.choice([0, rate * time])
    call = f"check({method}(PoissonProcess({rate})({time})), {claimed})"
    count = symact.PoissonProcess(rate)(time)
    verdict = attempt(call, lambda: symact.check(getattr(symact, method)(count), claimed))
    if verdict is None:
        return Outcome("refused")
    if verdict.verdict == ("refuted" if claimed else "proved"):
        raise Disagreement("A", call, f"{verdict.verdict}, but the {method} is {rate * time}")
    return Outcome(verdict.verdict, int(verdict.verdict != "undecided"))
