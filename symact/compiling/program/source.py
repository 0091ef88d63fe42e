"""A program as Python source. The function in this process and the exported module run the same.

No text of a user enters it but for the names of variables, which are reduced to identifiers.
"""

import keyword
import re
import textwrap
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from symact.compiling.program import runtime
from symact.compiling.program.nodes import ONE, Node, ordered
from symact.compiling.program.parts import Column, Integrand, Program, Table
from symact.limits import MAX_DATES_A_YEAR

_CALLS = {"min": "minimum", "max": "maximum", "not": "logical_not", "index": "intp"}
_LEVELS = {"|": 1, "&": 2, "<": 0, "<=": 0, "==": 0, "+": 3, "*": 4, "/": 4}  # of precedence
_LEAVES = ("number", "truth", "nan", "input", "constant")
_LONGEST = 70  # characters of a formula that stands inside another
_RESERVED = {"np", "strict", "value", "formula", "valid", "accurate", *vars(runtime)}


def number_text(number: Fraction) -> str:
    if number.denominator == 1 and abs(number) < 1e15:
        return str(number)
    return repr(float(number))


def sum_text(terms: Iterable[tuple[str | None, Fraction]], times: str = " * ") -> str:
    """A linear combination of factors, where None stands for 1."""
    found = ""
    for text, size in sorted(terms, key=lambda term: (term[1] < 0, term[0] is None)):
        if text is None:
            text = number_text(abs(size))
        elif abs(size.numerator) == 1 and 1 < size.denominator <= MAX_DATES_A_YEAR:
            text = f"{text}{times.replace('*', '/')}{size.denominator}"
        elif abs(size) != 1:
            text = f"{number_text(abs(size))}{times}{text}"
        found += (f" {'-' if size < 0 else '+'} " if found else "-" * (size < 0)) + text
    return found


class Names:
    """Identifiers, each used once."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self.taken = set(taken)

    def new(self, wish: str) -> str:
        stem = re.sub(r"[^A-Za-z0-9_]", "_", wish).lstrip("_0123456789") or "z"
        name, number = stem, 1
        while name in self.taken or keyword.iskeyword(name) or name == "a":
            name, number = f"{stem}{'_' * stem[-1].isdigit()}{number}", number + 1
        self.taken.add(name)
        return name


class Source:
    """`tables` and `lines` make a module. If it `is_lean`, it frees each array once used."""

    def __init__(self, inputs: Sequence[Node] = (), is_lean: bool = False) -> None:
        self.is_lean, self.names = is_lean, Names(_RESERVED)
        self.given = {each: self.names.new(_input_name(each)) for each in inputs}
        self.tables: dict[str, Table] = {}
        self.constants: list[str] = []
        self.lines: list[str] = []
        self.kept: list[str] = []  # the names of what holds numbers from call to call
        self._globals: dict[Any, str] = {}

    def function(self, name: str, parameters: Sequence[Node], results: Sequence[Node]) -> None:
        nodes = list(ordered(results))
        for each in nodes:
            self._define(each)
        names = Names(self.names.taken)
        texts = {p: (self.given.get(p) or names.new(_input_name(p)), 9) for p in parameters}
        head = f"def {name}({', '.join(text for text, _ in texts.values())}):"
        uses = Counter([*results, *(arg for each in nodes for arg in each.args)])
        lines: list[tuple[str, str]] = []
        for each in (each for each in nodes if each not in texts):
            text, level = texts[each] = self._text(each, texts)
            is_kept = uses[each] > 1 or len(text) > _LONGEST or each.op == "read"
            if is_kept and each.op not in _LEAVES and not text.isidentifier():
                lines.append((names.new(each.name or "a"), text))
                texts[each] = lines[-1][0], 9
        returned = ", ".join(texts[result][0] for result in results)
        self.lines += [head, *self._body(lines, returned), "", ""]

    def _body(self, lines: list[tuple[str, str]], returned: str) -> list[str]:
        found, later = [f"    return {returned}"], set(re.findall(r"\w+", returned))
        own = {name for name, _ in lines}
        for name, text in reversed(lines):
            last_used = own.intersection(re.findall(r"\w+", text)) - later
            later |= last_used
            found += [f"    del {', '.join(last_used)}"] * bool(self.is_lean and last_used)
            found.append(f"    {name} = {text}")
        return found[::-1]

    def _define(self, each: Node) -> None:
        """What a node needs at the level of the module."""
        thing = _global_of(each)
        if thing is None or thing in self._globals:
            return
        if isinstance(thing, Table):
            self.tables[name := self.names.new(thing.name.upper())] = thing
        elif isinstance(thing, Integrand):
            name = self.names.new(thing.name)
            self.function(name, thing.parameters, [thing.build(*thing.parameters)])
        elif isinstance(thing, Column):
            name = self._column(thing)
        elif each.op == "constant":
            name = self.names.new(thing[0].upper())
            self.constants.append(f"{name} = np.float64({float(thing[1])!r})")
        else:
            name = self.names.new(f"{thing}_levels")
            self.constants.append(f"{name} = Levels()")
            self.kept.append(name)
        self._globals[thing] = name

    def _column(self, column: Column) -> str:
        name, options = self.names.new(f"{column.name}_column"), []
        for role in ("term", "check", "scale"):
            if (result := getattr(column, role)) is not None:
                own = self.names.new(f"{name.replace('_column', '')}_{role}")
                self.function(own, column.parameters, [result])
                options.append(f"{role}={own}")
        options += [f"last={column.last}", f"is_closed={column.is_closed}"]
        options += [f"points={column.points}"] * bool(column.points)
        rates = {each.args[0] for each in ordered([column.term]) if each.op == "value"}
        levels = [n for n, parameter in enumerate(column.parameters) if parameter in rates]
        options += [f"levels={levels}"] * bool(levels)
        self.lines += [] if self.is_lean else comment(column.about())
        self.lines += [f"{name} = Column({', '.join(options)})", "", ""]
        self.kept.append(name)
        return name

    def _text(self, each: Node, texts: dict[Node, tuple[str, int]]) -> tuple[str, int]:
        def inside(arg: Node, level: int) -> str:
            text, own = texts[arg]
            return text if own > level else f"({text})"

        op, listed = each.op, [texts[arg][0] for arg in each.args]
        name = self._globals.get(_global_of(each), "")
        if op == "number":
            return number_text(each.data), 9 if each.data >= 0 else 3
        if op in _LEAVES:
            return {"truth": f"np.{each.data}_", "nan": "np.nan"}.get(op, name), 9
        if op == "held":
            return texts[each.args[0]]
        if op == "+":
            factors = (None if arg is ONE else inside(arg, 3) for arg in each.args)
            return sum_text(zip(factors, each.data, strict=True)), 3
        if op in _LEVELS:
            left, right, level = *each.args, _LEVELS[op]
            return f"{inside(left, level - (level > 0))} {op} {inside(right, level)}", level
        if op == "entry":
            return f'{name}.take({listed[0]}, mode="clip")', 9
        if op == "integral":
            return f"integral({name}, {each.data[1]}, {', '.join(listed)})", 9
        called = {"read": name, "level": f"{name}.number", "value": f"{name}.value"}
        return f"{called.get(op) or 'np.' + _CALLS.get(op, op)}({', '.join(listed)})", 9

    def run(self, name: str) -> Callable[..., Any]:
        space = {**vars(runtime), **{n: t.values.ravel() for n, t in self.tables.items()}}
        exec(compile("\n".join([*self.constants, *self.lines]), "<symact>", "exec"), space)
        return space[name]


def _global_of(each: Node) -> Any:
    if each.op == "integral":
        return each.data[0]
    return each.data if each.op in ("entry", "read", "constant", "level", "value") else None


def _input_name(each: Node) -> str:
    return each.data if isinstance(each.data, str) else each.data[1]


def comment(words: str) -> list[str]:
    plain = "".join(letter if letter.isprintable() else " " for letter in words)
    return [f"# {line}" for line in textwrap.wrap(plain, 98)]


def function_of(program: Program) -> Callable[..., Any]:
    """A function of the inputs that gives the values, and says which of them are sound."""
    source = Source(program.inputs, is_lean=True)
    source.function("formula", program.inputs, [program.value, program.valid & program.accurate])
    return source.run("formula")


def computed(inputs: Sequence[Node], results: Sequence[Node], columns: Sequence[Any]) -> Any:
    source = Source(inputs)
    source.function("formula", inputs, [*results, ONE])
    with np.errstate(all="ignore"):
        return source.run("formula")(*columns)[:-1]
