"""What the user picks: one of the tables of a file, and whatever the file leaves open."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from symact.errors import SymactError
from symact.formats.cells import folded, quoted
from symact.formats.tables.series import Series
from symact.formats.tables.vocabulary import Role, sexes_in, unit_in

_SETTINGS: dict[str, Mapping[str, Any]] = {
    "values": {"q": Role.Q, "p": Role.P, "l": Role.L, "d": Role.D, "improvement": Role.IMPROVEMENT},
    "ages": {"selection": "selection", "attained": "attained"},
    "decimal": {"point": ".", "comma": ",", ".": ".", ",": ","},
    "sign": {"improvement": 1, "change": -1},
}
_FIRST = ("sheet", "sex", "year")
_SHOWN = 12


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
        unit = _unit(labels.pop("unit")) if "unit" in labels else None
        age = labels.pop("age", None)
        return cls(file, labels, age, unit, **settings)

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
            matches = _matching(key, wanted, {value for each in held for value in each})
            series = [each for each, has in zip(series, held, strict=True) if matches & set(has)]
            if not series:
                raise SymactError(
                    f"{self.file} has no table with {key}={wanted}; {key} is {_listed(values)}"
                )
        return series

    def too_many(self, series: Sequence[Series]) -> SymactError:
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
                choices[key], known = list(dict.fromkeys(filter(None, values))), finer
        if not choices:
            key, choices = "column", {"column": [each.heading for each in series]}
        lines = "".join(f"\n  {key}: {_listed(values)}" for key, values in choices.items())
        example = {key: values[0] for key, values in choices.items()}
        options = " ".join(f"--pick {key}={_typed(value)}" for key, value in example.items())
        return SymactError(
            f"{self.file} holds several tables; pick one by{lines}\n"
            f"as in {options}, or in Python pick={example}"
        )


def _setting(key: str, value: str) -> Any:
    known = _SETTINGS[key]
    word = folded(value).removesuffix("x")
    if word not in known:
        raise SymactError(f"{key}={value}: expected {', '.join(filter(str.isalpha, known))}")
    return known[word]


def _unit(value: str) -> int:
    unit = 1 if value == "1" else unit_in(value) or unit_in(f"per {value.removeprefix('per')}")
    if unit is None:
        raise SymactError(f"unit={value}: expected 1, 100, 1000, 100000, percent or permille")
    return unit


def _held(series: Series, key: str) -> list[str]:
    if key == "column":
        return list(filter(None, [series.heading, series.column.rpartition(" ")[2]]))
    return [found[key] for found in (series.labels, series.extras) if key in found][:1]


def _matching(key: str, wanted: str, values: set[str]) -> set[str]:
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
        lambda value: is_named and part.search(value),
        lambda value: is_named and folded_part.search(folded(value)),
    )
    return next(filter(None, (set(filter(test, values)) for test in tests)), set())


def _listed(values: list[str]) -> str:
    shown = [value if re.fullmatch(r"[\w/+-]+", value) else quoted(value) for value in values]
    if len(shown) > _SHOWN:
        return f"{', '.join(shown[:4])}, ..., {', '.join(shown[-4:])} ({len(shown)} in all)"
    return ", ".join(shown)


def _typed(value: str) -> str:
    return value if re.fullmatch(r"[\w/+-]+", value) else f'"{value}"'
