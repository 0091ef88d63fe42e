"""What the user picks: one of the tables of a file, and whatever the file leaves open."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from symact.errors import SymactError
from symact.formats.cells import folded, quoted
from symact.formats.tables.series import Series
from symact.formats.tables.vocabulary import Role, sexes_in, smoker_in, unit_in

_SETTINGS: dict[str, Mapping[str, Any]] = {
    "values": {"q": Role.Q, "p": Role.P, "l": Role.L, "d": Role.D, "improvement": Role.IMPROVEMENT},
    "ages": {"selection": "selection", "attained": "attained"},
    "decimal": {"point": ".", "comma": ",", ".": ".", ",": ","},
    "sign": {"improvement": 1, "change": -1},
}
_FIRST = ("sheet", "sex", "year")
_SHOWN = 12


class NoSuchTableError(SymactError):
    """The file has tables by `key`, but none with the value that is picked."""

    def __init__(self, message: str, key: str) -> None:
        super().__init__(message, key)
        self.key = key

    def __str__(self) -> str:
        return str(self.args[0])


class SeveralTablesError(SymactError):
    """The picks leave several tables. Each of `examples` would tell one from the others."""

    def __init__(self, choices: str, examples: list[dict[str, str]]) -> None:
        super().__init__(choices, examples)
        self.choices, self.examples = choices, examples

    def __str__(self) -> str:
        example = self.examples[0]
        options = " ".join(f"--pick {key}={typed(value)}" for key, value in example.items())
        return f"{self.choices}\nas in {options}, or in Python pick={example}"


@dataclass(frozen=True)
class Picks:
    file: str
    labels: dict[str, str]
    age: str | None = None
    unit: int | None = None
    values: Role | None = None
    ages: str | None = None
    decimal: str | None = None
    sign: int | None = None
    encoding: str | None = None

    @classmethod
    def of(cls, file: str, pick: Mapping[str, Any] | None, more: Mapping[str, Any]) -> "Picks":
        if not isinstance(pick, Mapping | None):
            raise SymactError(f'pick must be a dict such as {{"sex": "female"}}, not {pick!r}')
        labels: dict[str, str] = {}
        for key, value in [*(pick or {}).items(), *more.items()]:
            name = re.sub(r"\W+", "_", folded(str(key))).strip("_")
            if name in labels:
                raise SymactError(f"{name} is picked twice")
            labels[name] = str(value).strip()
        settings = {key: _setting(key, labels.pop(key)) for key in _SETTINGS if key in labels}
        unit = read_unit(labels.pop("unit")) if "unit" in labels else None
        age, encoding = labels.pop("age", None), labels.pop("encoding", None)
        return cls(file, labels, age, unit, encoding=encoding, **settings)

    def adding(self, labels: Mapping[str, str]) -> "Picks":
        return replace(self, labels={**self.labels, **labels})

    def filter(self, series: list[Series]) -> list[Series]:
        """The series that have every picked label."""
        for key, wanted in self.labels.items():
            held = [_held(each, key) for each in series]
            values = list(dict.fromkeys(value for each in held for value in each[:1]))
            if not values:
                keys = sorted({key for each in series for key in each.labels} | {"column"})
                raise SymactError(
                    f"{self.file} does not say which {key} it holds, so {key}={wanted} picks "
                    f"nothing; it has: {', '.join(keys)}"
                )
            matches = matching(key, wanted, {value for each in held for value in each})
            series = [each for each, has in zip(series, held, strict=True) if matches & set(has)]
            if not series:
                problem = f"{self.file} has no table with {key}={wanted}"
                raise NoSuchTableError(f"{problem}; {key} is {listed(values)}", key)
        return series

    def too_many(self, series: Sequence[Series]) -> SeveralTablesError:
        """The error that lists the choices, by as few labels as tell the series apart."""
        keys = dict.fromkeys([*_FIRST, *(key for each in series for key in each.labels), "column"])
        choices: dict[str, list[str]] = {}
        known: list[object] = [each.slot for each in series]
        for key in keys:
            values = [next(iter(_held(each, key)), "") for each in series]
            if key == "column" and len(set(zip(known, values, strict=True))) < len(series):
                values = [each.column.split()[-1] if each.column else "" for each in series]
            finer: list[object] = list(zip(known, values, strict=True))
            if len(set(finer)) > len(set(known)):
                choices[key], known = values, finer
        choices = choices or {"column": [each.heading for each in series]}
        lines = "".join(
            f"\n  {key}: {listed(list(dict.fromkeys(filter(None, values))))}"
            for key, values in choices.items()
        )
        rows = dict.fromkeys(zip(*choices.values(), strict=True))
        examples = [{k: v for k, v in zip(choices, row, strict=True) if v} for row in rows]
        return SeveralTablesError(
            f"{self.file} holds several tables; pick one by{lines}",
            sorted(examples, key=len, reverse=True),
        )


def _setting(key: str, value: str) -> Any:
    known = _SETTINGS[key]
    word = folded(value).removesuffix("x")
    if word not in known:
        raise SymactError(f"{key}={value}: expected {', '.join(filter(str.isalpha, known))}")
    return known[word]


def read_unit(value: str) -> int:
    unit = 1 if value == "1" else unit_in(value) or unit_in(f"per {value.removeprefix('per')}")
    if unit is None:
        raise SymactError(f"unit={value}: expected 1, 100, 1000, 100000, percent or permille")
    return unit


def _held(series: Series, key: str) -> list[str]:
    """What the series, and then its later pieces, can be picked by."""
    if key == "column":
        own = list(filter(None, [series.heading, series.column.rpartition(" ")[2]]))
    else:
        own = [found[key] for found in (series.labels, series.extras) if key in found][:1]
    return own + [value for piece in series.pieces for value in _held(piece, key)]


def matching(key: str, wanted: str, values: set[str]) -> set[str]:
    """The closest kind of match that there is: lx must not pick Lx, nor smoker non-smoker."""
    word = folded(wanted).replace("–", "-")
    sex = sexes_in([wanted])[wanted] if key == "sex" or values & {"male", "female"} else None
    part, folded_part = (
        re.compile(rf"(?<![^\W_])(?<![Nn]on.){re.escape(text)}(?![^\W_])")
        for text in (wanted, word)
    )
    is_named = key in ("column", "table", "group", "measure") and bool(word)
    tests = (
        lambda value: value == wanted,
        lambda value: folded(value) in (word, sex),
        lambda value: key == "sex" and sex and sexes_in(values)[value] == sex,
        lambda value: key == "smoker" and smoker_in(value) == (smoker_in(wanted) or None),
        lambda value: is_named and part.search(value),
        lambda value: is_named and folded_part.search(folded(value)),
    )
    return next(filter(None, (set(filter(test, values)) for test in tests)), set())


def listed(values: list[str]) -> str:
    shown = [value if re.fullmatch(r"[\w/+-]+", value) else quoted(value) for value in values]
    if len(shown) > _SHOWN:
        return f"{', '.join(shown[:4])}, ..., {', '.join(shown[-4:])} ({len(shown)} in all)"
    return ", ".join(shown)


def typed(value: str) -> str:
    return value if re.fullmatch(r"[\w/+-]+", value) else f'"{value}"'
