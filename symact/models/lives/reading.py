"""Reading what a user gives for a decrement model, and writing it back."""

from collections.abc import Mapping
from contextlib import suppress
from itertools import pairwise
from typing import Any

from sympy import Basic, Expr, S, Tuple

from symact.basis.table import by_age, number, whole_age
from symact.errors import LimitError, ParseError, SymactError
from symact.models.lives.risks import Unspecified
from symact.notation.conditions import RADIX, TIME, Law, select_period
from symact.notation.labels import Label
from symact.notation.substitution import substituted
from symact.notation.variables import t, x
from symact.numeric.validation import require_survival_function
from symact.syntax.formulas import is_list, named_law, read_formula, read_value
from symact.syntax.text import text

MAX_CAUSES = 10
MAX_EXITS = 50  # at exact ages
_WITHIN = ("udd", "udd_single", "constant_force")

Columns = dict[Label, Any]
Exits = list[tuple[Label, Expr, Expr]]


def as_law(value: Any) -> Law | None:
    found = named_law(value)
    if not isinstance(found, Law) or found.has(select_period):
        return None
    if not found.is_sure and not found.free_symbols:
        require_survival_function(found)
    return found


def _in_age(value: Any, what: str) -> Basic:
    with suppress(ParseError):  # it is told below
        if (law := as_law(read_value(value, x))) is not None:
            return law
    found = read_formula(value, what, x)
    if t in found.free_symbols:
        raise SymactError(
            f"{what}: write the age as x; for a formula in the duration, start at age 0"
        )
    if found.is_number and found.is_negative:
        raise SymactError(f"{what} is negative: {text(found)}")
    return substituted(found, {x: TIME})


def _by_cause(given: Any, what: str) -> Columns:
    if not isinstance(given, Mapping) or not given:
        raise SymactError(f'{what} must be a mapping by cause, such as {{"death": 0.01}}')
    found = {Label(name): value for name, value in given.items()}
    if len(found) < len(given):
        raise SymactError(f"{what} names a cause twice")
    return found


def _lists(columns: Columns, start: Any) -> tuple[int, Columns]:
    """The first age, and the columns with each list or mapping by age as a Tuple."""
    spans, found = set(), dict(columns)
    for name, value in columns.items():
        if is_list(value) or isinstance(value, Mapping):
            first, entries = by_age(value, start or 0, f"the column {name}")
            cells = (
                read_formula(v, f"{name} at age {age}") for age, v in enumerate(entries, first)
            )
            found[name] = Tuple(*cells)
            spans.add((first, len(entries)))
    if len(spans) > 1:
        raise SymactError("all lists must cover the same ages")
    return next(iter(spans))[0] if spans else whole_age(start or 0, "start"), found


def _exits(given: Any) -> Exits:
    found = []
    for name, dated in ({} if given is None else _by_cause(given, "exits")).items():
        if not isinstance(dated, Mapping):
            raise SymactError(f"exits: {name} needs a mapping from exact ages, such as {{65: 1}}")
        for age, share in dated.items():
            found.append(
                (
                    name,
                    read_formula(age, "the age of an exit"),
                    read_formula(share, f"exits by {name}"),
                )
            )
    if len(found) > MAX_EXITS:
        raise LimitError(f"a model may have at most {MAX_EXITS} exits at exact ages")
    return found


def _counted(dx: Any, lx: Any, start: Any, rest: Any, exits: Exits) -> tuple[int, Columns, Expr]:
    """Rates from counts. The numbers in `exits` become shares."""
    first, columns = _lists(_by_cause(lx if dx is None else dx, "dx" if dx else "lx"), start)
    if not all(isinstance(column, Tuple) for column in columns.values()):
        raise SymactError("counts must be lists by age")
    totals: list[Expr] = []
    if dx is None:
        totals = [sum(row) for row in zip(*columns.values(), strict=True)]
        columns = {name: [a - b for a, b in pairwise(column)] for name, column in columns.items()}
        if len(totals) < 2 or exits:
            raise SymactError("lx by cause needs two ages or more, and allows no exits")
    elif is_list(lx) or isinstance(lx, Mapping):
        begins, listed = by_age(lx, first, "lx")
        totals = [read_formula(value, "lx") for value in listed]
        if begins != first:
            raise SymactError("lx and dx must start at the same age")
    elif lx is not None:
        totals = [read_formula(lx, "lx")]
    else:  # everybody leaves
        totals = [sum(map(sum, columns.values())) + sum(count for *_, count in exits)]
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    if rest is not None and (len(totals) != len(rows) + 1 or Label(rest) in columns):
        raise SymactError("rest names one more cause, and needs lx at each age and the one after")
    if len(totals) not in (1, len(rows), len(rows) + 1):
        raise SymactError("lx must be one number, or cover the ages of dx")
    if any(age not in range(first + 1, first + len(rows) + 1) for _, age, _ in exits):
        raise SymactError("in a table of counts, exits fall at the whole ages that end its years")
    rates = _rates(rows, totals, first, rest and Label(rest), exits)
    return first, {name: Tuple(*(row[name] for row in rates)) for name in rates[0]}, totals[0]


def _rates(
    rows: list[Columns], totals: list[Expr], first: int, rest: Label | None, exits: Exits
) -> list[Columns]:
    """lx at an age counts those who stay after any exits at that exact age."""
    present, rates = totals[0], list[Columns]()
    for age, row in enumerate(rows, first):
        if present == 0 and rates and not any(row.values()):
            break
        if present.is_nonpositive:
            raise SymactError(f"nobody is left to leave at age {age}")
        due = [place for place, each in enumerate(exits) if each[1] == age + 1]
        stated = totals[age + 1 - first] if age + 1 - first < len(totals) else None
        if rest is not None and stated is not None:
            row[rest] = present - stated - sum(row.values()) - sum(exits[n][2] for n in due)
        if any(count.is_negative for count in row.values()):
            raise SymactError(f"a number of exits at age {age} is negative")
        rates.append({name: count / present for name, count in row.items()})
        present -= sum(row.values())
        for place in due:
            name, at, count = exits[place]
            exits[place], present = (name, at, count and count / present), present - count
        if present.is_negative:
            raise SymactError(f"more leave at age {age} than are present")
        if stated is not None and (stated - present).expand() != 0:
            raise SymactError(
                f"lx at age {age + 1} is {text(stated)}, but the exits leave {text(present)}; "
                "name the other exits with rest=, or give lx at the first age only"
            )
    return rates


def _within_year(within: Any, timing: Any, causes: Columns) -> tuple[Label, Tuple]:
    moments = {} if timing is None else _by_cause(timing, "timing")
    name = getattr(within, "name", within) or ("udd_single" if moments else "udd")
    if name not in _WITHIN:
        raise SymactError(f"within must be one of {', '.join(_WITHIN)}, not {within!r}")
    if moments and name != "udd_single":
        raise SymactError('beside timing, the other causes follow "udd_single"')
    if unknown := [cause for cause in moments if cause not in causes]:
        raise SymactError(f"timing: there is no cause {unknown[0]}")
    pairs = (Tuple(c, number(at, f"the timing of {c}", 1)) for c, at in moments.items())
    return Label(name), Tuple(*pairs)


def read_model(
    given: dict[str, Any], start: Any, within: Any, timing: Any, dated: Any, rest: Any
) -> dict[str, Basic]:
    """The fields of a `Decrements`."""
    kinds = [kind for kind, value in given.items() if value is not None and kind != "lx"]
    if len(kinds) > 1 or not (kinds or isinstance(given["lx"], Mapping)):
        raise SymactError("give one of forces, q, single and dx, or lx by cause")
    kind, exits = kinds[0] if kinds else "dx", _exits(dated)
    if kind == "dx":
        kind, (first, columns, radix) = "q", _counted(given["dx"], given["lx"], start, rest, exits)
    else:
        if rest is not None:
            raise SymactError("rest goes with dx and lx")
        radix = S(RADIX) if given["lx"] is None else read_formula(given["lx"], "lx")
        first, columns = _not_counted(kind, given[kind], start)
    if kind == "forces" and (within is not None or timing is not None):
        raise SymactError("within and timing go with yearly rates; forces need neither")
    for name, age, share in exits:
        if share.is_number and not (share.is_finite and 0 <= share <= 1):
            raise SymactError(f"the share that leaves by {name} at age {age} is not from 0 to 1")
        if (age - first).is_nonpositive:
            raise SymactError(f"an exit must come after the first age, {first}")
        columns.setdefault(name, S.Zero)
    if len(columns) > MAX_CAUSES:
        raise LimitError(f"a model may have at most {MAX_CAUSES} causes")
    causes = Tuple(*(Tuple(*pair) for pair in columns.items()))
    within, timing = _within_year(within, timing, columns)
    fields = {"kind": Label(kind), "given": causes, "lx": radix, "start": S(first)}
    return fields | {
        "within": within,
        "timing": timing,
        "exits": Tuple(*(Tuple(*e) for e in exits)),
    }


def _not_counted(kind: str, given: Any, start: Any) -> tuple[int, Columns]:
    if kind == "forces" and is_list(given):
        names = [Label(name) for name in given]
        if not names or len(set(names)) < len(names):
            raise SymactError("name each cause once")
        return whole_age(start or 0, "start"), {name: Unspecified(name) for name in names}
    first, columns = _lists(_by_cause(given, kind), start)
    for name, value in columns.items():
        if kind == "forces" and isinstance(value, Tuple):
            raise SymactError(
                f"the force of {name} must be a formula or a law; a Piecewise has steps"
            )
        if not isinstance(value, Tuple):
            columns[name] = _in_age(
                value, f"the {'force' if kind == 'forces' else 'rate'} of {name}"
            )
    return first, columns
