"""What a policy pays: in states, on transitions, and at fixed times."""

from collections.abc import Callable, Mapping
from typing import Any

from sympy import Abs, Add, Basic, Eq, Expr, S, Tuple

from symact.errors import SymactError
from symact.models.markov.formulas import entries, pair
from symact.models.markov.model import MarkovModel
from symact.notation.clock import at_time
from symact.notation.labels import Label
from symact.notation.operations import when
from symact.numeric.evaluation import read
from symact.syntax.text import text

Table = dict[tuple[Any, ...], Expr]
RATES, SUMS, LUMPS = range(3)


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
        return at_time(self.tables[RATES].get((a,), S.Zero), time)

    def sum(self, a: Label, b: Label, time: Expr) -> Expr:
        return at_time(self.tables[SUMS].get((a, b), S.Zero), time)

    def lump(self, a: Label, time: Expr) -> Expr:
        due = ((date, amount) for (state, date), amount in self.lumps.items() if state == a)
        return Add(*(when(Eq(date, time), amount) for date, amount in due))

    @property
    def lumps(self) -> Table:
        return self.tables[LUMPS]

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


def read_payments(model: MarkovModel, rates: Any, sums: Any, lumps: Any, time: Any) -> Payments:
    tables: list[Table] = [{}, {}, {}]
    for state, amount in entries(rates, "rates", '{"disabled": 1}'):
        a = model.state(state)
        tables[RATES][a,] = model.read_amount(amount, f"the rate in {a}", time)
    for key, amount in entries(sums, "sums", '{("active", "dead"): 1}'):
        a, b = model.jump(key, "a sum")
        tables[SUMS][a, b] = model.read_amount(amount, f"the sum from {a} to {b}", time)
    for key, amount in entries(lumps, "lumps", '{("active", 20): 1}'):
        state, due = pair(key, "a lump sum", '("active", 20)')
        a, due = model.state(state), read(due)
        if due.is_infinite:
            raise SymactError(f"the lump sum in {a} needs a finite time")
        formula = model.read_amount(amount, f"the lump sum in {a} at {text(due)}", time)
        tables[LUMPS][a, due] = tables[LUMPS].get((a, due), 0) + at_time(formula, due)
    return Payments.of(*tables)


def read_premium(model: MarkovModel, given: Any, time: Any) -> Payments:
    """A state, several, or weights by state and by (state, time)."""
    if not isinstance(given, Mapping):
        several = isinstance(given, list | tuple | set | frozenset)
        given = dict.fromkeys(given if several else [] if given is None else [given], 1)
    dated = {key: weight for key, weight in given.items() if isinstance(key, tuple)}
    return read_payments(
        model, {k: w for k, w in given.items() if k not in dated}, None, dated, time
    )
