"""How `symact eval` prints the values of its formulas."""

from typing import Any

from symact.cli.output import SHOWN_DIGITS, precise_json
from symact.formats.records.formulas import VALUE


def shown_value(value: Any, digits: int | None) -> str:
    return f"{value:.{SHOWN_DIGITS}g}" if digits is None else str(value)


def results_json(values: dict[str, Any], digits: int | None = None) -> dict[str, Any]:
    """One formula without a name gives `value`, and named ones give `values`."""
    if [*values] == [VALUE]:
        return values if digits is None else precise_json(values[VALUE])
    if digits is None:
        return {"values": values}
    precise = {name: precise_json(value) for name, value in values.items()}
    return {
        "values": {name: each["value"] for name, each in precise.items()},
        "digits": {name: each["digits"] for name, each in precise.items()},
    }
