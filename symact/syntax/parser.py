"""The text language. Text is only ever matched against this grammar; it is never run."""

import difflib
import inspect
import operator
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from typing import Any

from sympy import Add, Basic, Expr, Function, Mul, Or, Pow, Rational, Rel, S, oo

from symact.errors import ParseError, SymactError
from symact.limits import MAX_DIGITS, MAX_NESTING
from symact.notation.claims import Claim
from symact.notation.conditions import FractionalAge, Law, whole
from symact.notation.contracts.protocol import Valuable
from symact.notation.fields import bind, interest_keyword, respelled, with_checked_call
from symact.notation.named import VOCABULARY, look_up
from symact.notation.reserved import RESERVED
from symact.notation.selection import select
from symact.notation.texts import compared
from symact.notation.variables import variable
from symact.syntax.mathematics import FUNCTIONS, digits, formula, power
from symact.syntax.tokens import Token, tokenize

RELATIONS = ("==", "<", "<=", ">", ">=", "!=")
_TRUTHS = {"True": True, "False": False}
_FAMILIAR = {"ln": "log", "a": "aimm", "l": "lx", "e": "e_curtate", "ceil": "ceiling", "d": "dx"}

LATEX_READERS: list[Callable[[str, Iterable[str], str], Any]] = []
"""The slot for the reader of LaTeX, which lives in a later layer; the package fills it."""

_LATEX = re.compile(r"[\\$]|[_^]\{|\}[_^]")
_PERHAPS_LATEX = re.compile(r"(?<![A-Za-z0-9])[A-Za-z]{0,3}_[a-z0-9]")  # as in p_x + q_x = 1


class Parser:
    """Recursive descent, with Python's precedence. A product is held as a list of its factors."""

    def __init__(self, text: str, functions: Iterable[str] = ()) -> None:
        if not isinstance(text, str):
            raise SymactError(f"expected text, not {text!r}")
        self.text, self.tokens = text, tokenize(text)
        self.functions = {*functions, *declared_functions(self.tokens)}
        self.place = self.depth = 0

    @property
    def next(self) -> Token:
        return self.tokens[self.place]

    def take(self) -> Token:
        self.place += 1
        return self.tokens[self.place - 1]

    def accept(self, text: str) -> bool:
        found = self.next.text == text
        self.place += found
        return found

    def error(self, reason: str, token: Token | None = None) -> ParseError:
        return ParseError(reason, self.text, (token or self.next).column)

    def unexpected(self, wanted: str) -> ParseError:
        hint = ""
        if self.next.text == "=":
            hint = "; an equation is written with =="
        elif self.next.text == "(" or self.next.kind in ("name", "number"):
            hint = "; a product is written with *" if self.next.text != "given" else ""
        return self.error(f"expected {wanted}, found {self.next}{hint}")

    def expect(self, text: str, wanted: str) -> None:
        if not self.accept(text):
            raise self.unexpected(wanted)

    def finish(self) -> None:
        if self.next.kind != "end":
            raise self.unexpected("an operator or the end")

    def build(self, token: Token, make: Callable[[], Any]) -> Any:
        """Run a constructor, and blame `token` for whatever it refuses."""
        try:
            value = make()
        except (ValueError, TypeError, NotImplementedError) as error:
            raise self.error(str(error).strip(), token) from None
        if isinstance(value, Expr):
            if value.has(S.NaN, S.ComplexInfinity, S.ImaginaryUnit):
                raise self.error("this has no real value (a division by zero?)", token)
            if any(digits(number) > MAX_DIGITS for number in value.atoms(Rational)):
                raise self.error(f"a number may have at most {MAX_DIGITS} digits", token)
        return value

    def claim(self) -> Claim:
        sides, relations = self.chain()
        if not relations:
            raise self.unexpected("==, <, <=, > or >=")
        if "!=" in relations:
            sign = next(token for token in self.tokens if token.text == "!=")
            raise self.error("!= may stand in a condition, but not in a claim", sign)
        given = self.conditions() if self.accept("given") else []
        return Claim(tuple(sides), tuple(relations), tuple(given))

    def chain(self) -> tuple[list[Expr], list[str]]:
        sides, relations = [self.formula()], []
        while self.next.text in RELATIONS:
            relations.append(self.take().text)
            sides.append(self.formula())
        return sides, relations

    def conditions(self) -> list[Basic]:
        found = self.condition()
        while self.accept(",") or self.accept("and"):
            found += self.condition()
        return found

    def condition(self) -> list[Basic]:
        start, place = self.next, self.place
        if self.accept("function"):
            return self.declaration()
        if isinstance(VOCABULARY.get(start.text), Law | FractionalAge):
            return [VOCABULARY[self.take().text]]
        value = self.sum()
        if isinstance(value, Law | whole | Or):
            return [value]
        if self.next.text not in RELATIONS and self.next.text != "=":
            word = look_up(start.text) if getattr(value, "is_Symbol", False) else value
            if getattr(word, "is_approximation", False):
                return [word]
            hint = _nearest(start.text, VOCABULARY) if start.kind == "name" else ""
            raise self.error(
                f"expected a relation, a law or a fractional-age assumption{hint}", start
            )
        self.place = place
        sides, relations = self.chain()
        if not relations:
            raise self.unexpected("a relation")
        links = zip(sides, sides[1:], relations, strict=False)
        return [Rel(a, b, relation, evaluate=False) for a, b, relation in links]

    def declaration(self) -> list[Basic]:
        self.expect("(", "the names of functions, as in function(b)")
        while True:
            name = self.take()
            if name.kind != "name" or _is_word(name.text):
                raise self.error(f"{name} cannot name an unspecified function", name)
            if not self.accept(","):
                self.expect(")", "')'")
                return []

    def formula(self) -> Expr:
        start = self.next
        value = self.sum()
        return self.build(start, lambda: formula(value))

    def sum(self) -> Any:
        start = self.next
        return self.multiply(self.sum_as_factors(), start)

    def multiply(self, factors: list[Any], start: Token) -> Any:
        if len(factors) == 1:
            return factors[0]
        if any(isinstance(factor, Valuable) for factor in factors):
            return self.build(start, lambda: reduce(operator.mul, factors))
        return self.build(start, lambda: Mul(*map(formula, factors)))

    def sum_as_factors(self) -> list[Any]:
        start, terms = self.next, [self.product()]
        while self.next.text in ("+", "-"):
            terms.append(self.product())  # the sign is read as a factor
        if len(terms) == 1:
            return terms[0]
        products = [self.multiply(factors, start) for factors in terms]
        if all(isinstance(product, Valuable) for product in products):
            return [self.build(start, lambda: reduce(operator.add, products))]
        return [self.build(start, lambda: Add(*map(formula, products)))]

    def product(self) -> list[Any]:
        factors = self.signed()
        while self.next.text in ("*", "/"):
            sign = self.take()
            following = self.signed()
            factors += following if sign.text == "*" else [self.invert(f, sign) for f in following]
        return factors

    def invert(self, factor: Any, sign: Token) -> Expr:
        return self.build(sign, lambda: Pow(formula(factor), -1))

    def signed(self) -> list[Any]:
        negative = False
        while self.next.text in ("+", "-"):
            negative ^= self.take().text == "-"
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise self.error(f"a formula may nest {MAX_NESTING} levels deep at most")
        factors = self.power()
        self.depth -= 1
        return [S.NegativeOne, *factors] if negative else factors

    def power(self) -> list[Any]:
        start, factors = self.next, self.primary()
        if self.next.text != "^":
            return factors
        sign = self.take()
        base, exponent = self.multiply(factors, start), self.multiply(self.signed(), sign)
        return [self.build(sign, lambda: power(formula(base), formula(exponent)))]

    def primary(self) -> list[Any]:
        token = self.next
        if token.kind == "number":
            return [self.build(self.take(), lambda: _number(token.text))]
        if token.kind == "name" and token.text != "given":
            self.take()
            return [self.call(token) if self.next.text == "(" else self.name(token)]
        if token.kind == "quoted":
            return [self.take().text[1:-1]]
        if self.accept("{"):
            return [self.mapping()]
        if self.accept("["):
            return [self.square(token)]
        if not self.accept("("):
            raise self.error(f"expected a formula, found {token}")
        factors = self.sum_as_factors()
        if self.next.text == ",":
            factors = [self.tuple(self.multiply(factors, token))]
        self.expect(")", "')'")
        return factors

    def square(self, opening: Token) -> Any:
        """[x] is a select life, and [a, b] a list."""
        first = self.sum()
        listed = self.next.text == "," or isinstance(first, tuple | str)
        value = self.tuple(first) if listed else self.build(opening, lambda: select(first))
        self.expect("]", "']'")
        return value

    def mapping(self) -> dict[Any, Any]:
        found: dict[Any, Any] = {}
        while not self.accept("}"):
            start, key = self.next, self.sum()
            if self.build(start, lambda: key in found):  # noqa: B023
                raise self.error(f"{key} is given twice", start)
            self.expect(":", "':'")
            found[key] = self.sum()
            if self.next.text != "}":
                self.expect(",", "',' or '}'")
        return found

    def tuple(self, first: Any) -> Any:
        items = [first]
        while self.accept(",") and self.next.text not in (")", "]"):
            items.append(self.argument())
        return (*items,)

    def name(self, token: Token) -> Any:
        if token.text in _TRUTHS:
            return _TRUTHS[token.text]
        return oo if token.text == "oo" else variable(token.text)

    def argument(self) -> Any:
        start, value = self.next, self.sum()
        if self.next.text not in RELATIONS:
            return value
        relation, right = self.take().text, self.sum()
        sides = self.build(start, lambda: [*map(formula, compared(value, right, relation))])
        return self.build(start, lambda: Rel(*sides, relation, evaluate=False))

    def call(self, name: Token) -> Any:
        word = self.word(name)
        self.take()
        args: list[Any] = []
        keywords: dict[str, Any] = {}
        while not self.accept(")"):
            if self.next.kind == "name" and self.tokens[self.place + 1].text == "=":
                self.keyword(word, keywords)
            elif keywords:
                raise self.error("an argument without a name cannot follow one with a name")
            else:
                args.append(self.argument())
                if len(args) == 1 and hasattr(word, "overload_for"):
                    word = word.overload_for(args[0])
            if self.next.text != ")":
                self.expect(",", "',' or ')'")
        self.build(name, lambda: bind(name.text, inspect.signature(word), args, keywords))
        spelled = respelled(name.text, inspect.signature(word), keywords)
        return self.build(name, lambda: word(*args, **spelled))

    def keyword(self, word: Any, keywords: dict[str, Any]) -> None:
        key, _ = self.take(), self.take()
        known = inspect.signature(word).parameters
        if key.text not in known and not interest_keyword(key.text, inspect.signature(word)):
            hint = _nearest(key.text, known) or f"; the arguments are {', '.join(known)}"
            raise self.error(f"unknown argument {key}{hint}", key)
        if key.text in keywords:
            raise self.error(f"{key} is given twice", key)
        keywords[key.text] = self.argument()

    def word(self, name: Token) -> Any:
        if name.text in self.functions:
            return lambda first, *more: Function(name.text)(*map(formula, (first, *more)))
        if callable(word := FUNCTIONS.get(name.text) or look_up(name.text)):
            return word
        known = [*(key for key, word in VOCABULARY.items() if callable(word)), *FUNCTIONS]
        hint = _nearest(name.text, known)
        if len(name.text) == 1 or not hint:
            hint += f"{' For' if hint else '; for'} an unspecified function, "
            hint += f"add 'given function({name.text})'"
        raise self.error(f"unknown function {name}{hint}", name)


def _is_word(name: str) -> bool:
    """Whether the language keeps this name. Any other word gives way to a declaration."""
    return name in FUNCTIONS or name in RESERVED


def _nearest(name: str, known: Iterable[str]) -> str:
    names = list(known)
    familiar = [_FAMILIAR[name]] if _FAMILIAR.get(name) in names else []
    same_letters = [other for other in names if other.lower() == name.lower() and other != name]
    close = familiar or same_letters or difflib.get_close_matches(name, names, n=1)
    return f"; did you mean '{close[0]}'?" if close and close[0] != name else ""


def _number(text: str) -> Rational:
    mantissa, _, exponent = text.rstrip("%").lower().partition("e")
    if len(mantissa) + abs(int(exponent or 0)) > MAX_DIGITS:
        raise SymactError(f"a number may have at most {MAX_DIGITS} digits")
    value = Fraction(text.rstrip("%")) / (100 if text.endswith("%") else 1)
    return Rational(value.numerator, value.denominator)


def declared_functions(tokens: list[Token]) -> list[str]:
    """The names in each `function(...)`, which follows the formulas that use them."""
    names, inside = [], False
    for token in tokens:
        if inside and token.kind == "name" and not _is_word(token.text):
            names.append(token.text)
        inside = token.text == "function" or (inside and token.text != ")")
    return names


def _unquoted(text: str) -> str:
    return re.sub(r"""(?<![\w})])("[^"]*"|'[^']*')""", "", text.split("#")[0])


def is_latex(text: object) -> bool:
    return isinstance(text, str) and bool(LATEX_READERS and _LATEX.search(_unquoted(text)))


def _in_either(text: str, functions: Iterable[str], wanted: str, read: Callable[[], Any]) -> Any:
    """What `read` makes of the text language, unless the text is LaTeX."""
    if not isinstance(text, str) or not LATEX_READERS:
        return read()
    written, unquoted = text.split("#")[0], _unquoted(text)
    if is_latex(text):
        return LATEX_READERS[0](written, functions, wanted)
    try:
        return read()
    except ParseError:
        if _PERHAPS_LATEX.search(unquoted) and not re.search(r"==|\*|_m\(", unquoted):
            with suppress(ParseError):
                return LATEX_READERS[0](written, functions, wanted)
        raise


@with_checked_call
def parse(text: str, functions: Iterable[str] = ()) -> Any:
    """Read a formula, a status, a contract or a law. `functions` names unspecified functions.

    A formula may also be LaTeX, as for `parse_latex`.

    >>> parse("1 - d*adue(x, n)")
    -d*adue(x, n) + 1
    >>> parse("b(t)*v^t", functions=["b"])
    v**t*b(t)
    """
    return _in_either(text, functions, "formula", lambda: _formula(text, functions))


def _formula(text: str, functions: Iterable[str]) -> Basic:
    parser = Parser(text, functions)
    value = parser.sum()
    parser.finish()
    if not isinstance(value, Basic):
        raise parser.error("expected a formula", parser.tokens[0])
    return value


def parse_claim(text: str, functions: Iterable[str] = ()) -> Claim:
    return _in_either(text, functions, "claim", lambda: _claim(text, functions))


def _claim(text: str, functions: Iterable[str]) -> Claim:
    parser = Parser(text, functions)
    claim = parser.claim()
    parser.finish()
    return claim


def parse_conditions(text: str) -> tuple[list[Basic], set[str]]:
    """Comma-separated conditions, and the unspecified functions that they declare."""
    if is_latex(text):
        return LATEX_READERS[0](text, (), "conditions"), set()
    parser = Parser(text)
    conditions = parser.conditions()
    parser.finish()
    return conditions, parser.functions


def parse_any(text: str, functions: Iterable[str] = ()) -> Basic | Claim:
    """A claim if the text has a relation outside all brackets, and otherwise a formula."""
    return _in_either(text, functions, "any", lambda: _formula_or_claim(text, functions))


def _formula_or_claim(text: str, functions: Iterable[str]) -> Basic | Claim:
    depth = 0
    for token in tokenize(text):
        depth += (token.text == "(") - (token.text == ")")
        if depth == 0 and token.text in RELATIONS:
            return _claim(text, functions)
    return _formula(text, functions)
