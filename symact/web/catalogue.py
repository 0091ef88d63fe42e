"""Every symbol of the language, with examples of its use and its meaning."""

import inspect
from collections.abc import Iterator
from typing import Any

from symact.notation.named import look_up
from symact.notation.quantity import Quantity
from symact.syntax.parser import parse

_STAND_INS = {"w": "x", "c": "endowment(x, n)", "loan": "annuity_loan(n)"}


def _is_needed(key: str, parameter: inspect.Parameter) -> bool:
    return parameter.default is parameter.empty or (parameter.default is None and key in ("n", "t"))


def _examples(name: str, word: Any) -> Iterator[Any]:
    """The symbol with its required arguments, and then with each usual optional one."""
    if getattr(word, "examples", ()):
        yield from map(parse, word.examples)
        return
    parameters = inspect.signature(word).parameters
    required = [key for key, p in parameters.items() if _is_needed(key, p)]
    optional = [key for key in ("n", "t", "m") if key in parameters and key not in required]
    for chosen in dict.fromkeys([(), tuple(optional)]):
        arguments = [*(_STAND_INS.get(key, key) for key in required), *(f"{k}={k}" for k in chosen)]
        yield parse(f"{name}({', '.join(arguments)})")


def catalogue(names: list[str]) -> Iterator[tuple[list[Any], str]]:
    """For each of these names that is a symbol: its examples, and what it means."""
    for name in sorted(names, key=str.lower):
        word = look_up(name)
        is_symbol = isinstance(word, type) and issubclass(word, Quantity)
        if is_symbol or (callable(word) and "bar" in name):
            meaning = (word.__doc__ or "").strip().split("\n\n")[0]
            yield list(_examples(name, word)), " ".join(meaning.split())
