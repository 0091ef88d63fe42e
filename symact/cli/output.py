"""What the commands print, and their exit statuses."""

import json
import re
import sys
from enum import IntEnum
from typing import Any

import click

from symact.syntax.latex import DIALECTS

SHOWN_DIGITS = 12
# A formula may begin with a minus sign, so what looks like an unknown option is passed on.
FORMULAS = {"ignore_unknown_options": True}
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")
dialect_option = click.option(
    "--dialect",
    type=click.Choice(list(DIALECTS)),
    default="plain",
    show_default=True,
    help="The LaTeX macros to use.",
)


class Status(IntEnum):
    SUCCESS = 0
    REFUTED = 1
    BAD_INPUT = 2
    UNDECIDED = 3


def harmless(words: str) -> str:
    """Users' text must not steer the terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", words)


def say(words: str, colour: str | None = None, after: str = "") -> None:
    shown = click.style(harmless(words), fg=colour, bold=True) if colour else harmless(words)
    click.echo(shown + harmless(after))


def say_json(found: dict[str, Any]) -> None:
    print(json.dumps(found), flush=True)


def precise_json(value: Any) -> dict[str, Any]:
    """A number of many digits as a float, if one can hold it, and as text."""
    return {
        "value": float(value) if abs(value) < sys.float_info.max else None,
        "digits": str(value),
    }


def complain(message: object, place: str = "") -> None:
    print(harmless(f"{place or 'symact'}: error: {message}"), file=sys.stderr)


def warn(message: object) -> None:
    print(harmless(f"symact: warning: {message}"), file=sys.stderr)


def note(message: object) -> None:
    print(harmless(f"symact: note: {message}"), file=sys.stderr)
