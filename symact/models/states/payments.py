"""Payments in a multi-state model, and their expected present value."""

from collections.abc import Callable, Mapping
from typing import Any

from sympy import Abs, Add, Basic, Expr, S, Tuple

from symact.errors import SymactError
from symact.models.states.formulas import entries, pair, read_formula
from symact.models.states.model import MultiState
from symact.models.states.probabilities import discount_factor, intensity, time_for, transition
from symact.notation.clock import at_time
from symact.notation.labels import Label
from symact.notation.operations import integral, when
from symact.numeric.evaluation import read
from symact.syntax.text import text

Table = dict[tuple[Any, ...], Expr]


class Payments(Basic):
    """Three tables of amounts: by (state,), by (state, state) and by (state, time)."""

    @classmethod
    def of(cls, rates: Table, sums: Table, lumps: Table) -> "Payments":
        rows = (
            [Tuple(*key, c) for key, c in table.items() if c != 0] for table in (rates, sums, lumps)
        )
        return cls(*(Tuple(*each) for each in rows))

    @property
    def tables(self) -> list[Table]:
        found: list[Table] = [{}, {}, {}]
        for table, rows in zip(found, self.args, strict=True):
            for *key, amount in rows:  # a substitution may have made two times equal
                table[*key] = table.get((*key,), S.Zero) + amount
        return found

    def __bool__(self) -> bool:
        return any(map(len, self.args))

    def rate(self, a: Label, time: Expr) -> Expr:
        return at_time(self.tables[0].get((a,), S.Zero), time)

    def sum(self, a: Label, b: Label, time: Expr) -> Expr:
        return at_time(self.tables[1].get((a, b), S.Zero), time)

    @property
    def lumps(self) -> Table:
        return self.tables[2]

    @property
    def states(self) -> set[Label]:
        """Those in which, or on leaving which, anything is paid."""
        return {key[0] for table in self.tables for key in table}

    def times(self, factor: Expr) -> "Payments":
        return self.changed(lambda kind, key, amount: factor * amount)

    def sizes(self) -> "Payments":
        return self.changed(lambda kind, key, amount: Abs(amount, evaluate=amount.is_number))

    def changed(self, change: Callable[[int, tuple[Any, ...], Expr], Expr]) -> "Payments":
        tables = enumerate(self.tables)
        return Payments.of(*({key: change(n, key, c) for key, c in t.items()} for n, t in tables))

    def plus(self, other: "Payments") -> "Payments":
        pairs = zip(self.tables, other.tables, strict=True)
        return Payments.of(*({k: a.get(k, 0) + b.get(k, 0) for k in a | b} for a, b in pairs))


def read_payments(
    model: Any, rates: Any, sums: Any, lumps: Any, time: Any, formula_of: Any = read_formula
) -> Payments:
    """`model` has `state` and `jump`. A chain reads its formulas in its own way."""
    tables: list[Table] = [{}, {}, {}]
    for state, amount in entries(rates, "rates", '{"disabled": 1}'):
        a = model.state(state)
        tables[0][a,] = formula_of(amount, f"the rate in {a}", time)
    for key, amount in entries(sums, "sums", '{("active", "dead"): 1}'):
        a, b = model.jump(key, "a sum")
        tables[1][a, b] = formula_of(amount, f"the sum from {a} to {b}", time)
    for key, amount in entries(lumps, "lumps", '{("active", 20): 1}'):
        state, due = pair(key, "a lump sum", '("active", 20)')
        a, due = model.state(state), read(due)
        if due.is_infinite:
            raise SymactError(f"the lump sum in {a} needs a finite time")
        formula = formula_of(amount, f"the lump sum in {a} at {text(due)}", time)
        tables[2][a, due] = tables[2].get((a, due), 0) + at_time(formula, due)
    return Payments.of(*tables)


def read_premium(model: Any, given: Any, time: Any, formula_of: Any = read_formula) -> Payments:
    """A state, several, or weights by state and by (state, time)."""
    if not isinstance(given, Mapping):
        several = isinstance(given, list | tuple | set | frozenset)
        given = dict.fromkeys(given if several else [] if given is None else [given], 1)
    dated = {key: weight for key, weight in given.items() if isinstance(key, tuple)}
    return read_payments(
        model, {k: w for k, w in given.items() if k not in dated}, None, dated, time, formula_of
    )


def outgo(model: MultiState, payments: Payments, a: Label, time: Expr) -> Expr:
    """The expected rate of payment in state a."""
    sums = ((payments.sum(a, b, time), intensity(model, a, b, time)) for b in model.exits(a))
    return Add(
        payments.rate(a, time), *(part * mu for amount, mu in sums for part in _parts(amount))
    )


def _parts(amount: Expr) -> tuple[Expr, ...]:
    """Multiplied term by term, a balanced payment sheds its denominator."""
    return tuple(Add.make_args(amount))


def expected(
    model: MultiState,
    a: Label,
    start: Expr,
    end: Expr,
    rate: Callable[[Label, Expr], Expr],
    *taken: Basic,
    moment: int = 1,
) -> Expr:
    """The present value at `start`, in state a, of payments at `rate` by state and time."""
    u = time_for(model, start, end, *taken)
    paid = [(g, rate(g, u)) for g in model.reachable(a)]
    body = Add(*(transition(model, a, g, start, u) * part for g, c in paid for part in _parts(c)))
    return body and integral(discount_factor(model, start, u) ** moment * body, u, start, end)


def expected_lumps(
    model: MultiState,
    a: Label,
    start: Expr,
    lumps: Table,
    is_due: Callable[[Expr], Any],
    moment: int = 1,
) -> Expr:
    def worth(g: Label, time: Expr, amount: Expr) -> Expr:
        probability = discount_factor(model, start, time) ** moment * transition(
            model, a, g, start, time
        )
        return when(is_due(time), Add(*(probability * part for part in _parts(amount))))

    return Add(*(worth(g, time, c) for (g, time), c in lumps.items() if g in model.reachable(a)))
