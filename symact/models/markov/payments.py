"""What a policy pays: in states, on transitions, and at fixed times."""

from collections.abc import Callable, Mapping
from typing import Any

from sympy import Abs, Add, Basic, Eq, Expr, S, Tuple, oo

from symact.errors import SymactError
from symact.models.markov.formulas import entries, pair
from symact.models.markov.model import MarkovModel
from symact.models.markov.timing import payable
from symact.notation.clock import at_time
from symact.notation.labels import Label
from symact.notation.named import ABSENT
from symact.notation.operations import when
from symact.numeric.evaluation import read
from symact.syntax.text import text

Table = dict[tuple[Any, ...], Expr]
RATES, SUMS, LUMPS, TIMED = range(4)


class Payments(Basic):
    """Tables of amounts: by (state,), by (state, state), by (state, time), and timed ones.

    The key of a timed rate is (state, state, terms), and that of a timed sum (from, to, terms).
    """

    @classmethod
    def of(cls, rates: Table, sums: Table, lumps: Table, timed: Table | None = None) -> "Payments":
        in_order = sorted((timed or {}).items(), key=lambda item: str(item[0][:2]))
        tables = rates, sums, lumps, dict(in_order)
        rows = ([Tuple(*key, c) for key, c in table.items() if c != 0] for table in tables)
        return cls(*(Tuple(*each) for each in rows))

    @property
    def tables(self) -> list[Table]:
        found: list[Table] = [{}, {}, {}, {}]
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
    def timed(self) -> Table:
        return self.tables[TIMED]

    @property
    def untimed(self) -> "Payments":
        return Payments.of(*self.tables[:TIMED])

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
    model: MarkovModel, rates: Any, sums: Any, lumps: Any, time: Any, in_advance: bool = False
) -> Payments:
    tables: list[Table] = [{}, {}, {}, {}]

    def add(kind: int, key: tuple[Label, ...], given: Any, what: str) -> None:
        for part in given if _is_several(given) else [given]:
            amount, terms = _with_terms(model, part, kind, in_advance)
            table = tables[kind if terms is None else TIMED]
            place = key if terms is None else (key[0], key[-1], terms)
            is_dated = kind == RATES and terms is not None and terms.m is not oo
            reader = model.read_dated if is_dated else model.read_amount
            table[place] = table.get(place, 0) + reader(amount, what, time)

    for state, amount in entries(rates, "rates", '{"disabled": 1}'):
        add(RATES, (a := model.state(state),), amount, f"the rate in {a}")
    for key, amount in entries(sums, "sums", '{("active", "dead"): 1}'):
        a, b = model.jump(key, "a sum")
        add(SUMS, (a, b), amount, f"the sum from {a} to {b}")
    for key, amount in entries(lumps, "lumps", '{("active", 20): 1}'):
        state, due = pair(key, "a lump sum", '("active", 20)')
        a, due = model.state(state), read(due)
        if due.is_infinite:
            raise SymactError(f"the lump sum in {a} needs a finite time")
        formula = model.read_dated(amount, f"the lump sum in {a} at {text(due)}", time)
        tables[LUMPS][a, due] = tables[LUMPS].get((a, due), 0) + at_time(formula, due)
    return Payments.of(*tables)


def _is_several(given: Any) -> bool:
    return isinstance(given, list | tuple | Tuple) and any(isinstance(p, payable) for p in given)


def _with_terms(model: MarkovModel, given: Any, kind: int, in_advance: bool) -> tuple[Any, Any]:
    """The amount, and the terms of its payment if it has any."""
    if not isinstance(given, payable):
        return given, None
    if not model.is_continuous:
        raise SymactError("payable is for a MultiState model: a chain pays once in each step")
    if kind == SUMS and (given.depends_on_spell or given.due is S.true):
        raise SymactError("payable: a sum on a transition has no waiting or limit, and is not due")
    is_due = given.m is not oo and (in_advance if given.due is ABSENT else given.due)
    return given.amount, None if given.is_plain else given.replacing(amount=1, due=is_due)


def read_premium(model: MarkovModel, given: Any, time: Any, m: Any = None) -> Payments:
    """A state, several, or weights by state and by (state, time)."""
    if not isinstance(given, Mapping):
        several = isinstance(given, list | tuple | set | frozenset)
        given = dict.fromkeys(given if several else [] if given is None else [given], 1)
    dated = {key: weight for key, weight in given.items() if isinstance(key, tuple)}
    running = {key: weight for key, weight in given.items() if key not in dated}
    if m is not None:
        if not running or any(isinstance(w, payable) or _is_several(w) for w in running.values()):
            raise SymactError("premium_m= needs states that pay a premium, and none with payable")
        running = {state: payable(weight, m=m) for state, weight in running.items()}
    return read_payments(model, running, None, dated, time, in_advance=True)
