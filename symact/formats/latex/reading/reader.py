"""From boxes to a formula. What could be read in two ways is refused."""

import re
from collections import deque
from dataclasses import dataclass, replace
from fractions import Fraction

from sympy import Add, Basic, Expr, Function, Mul, Pow, Rational, Rel, S, oo

from symact.formats.latex.causes import Cause
from symact.formats.latex.layout.boxes import (
    RELATIONS,
    Box,
    Row,
    ambiguous,
    shown,
    split,
    unknown,
    within,
)
from symact.formats.latex.layout.stops import UNCLEAR_STOP
from symact.formats.latex.layout.tokens import STANDARD_LETTERS, Unread
from symact.formats.latex.reading import calculus, implied, models, own, probabilities
from symact.formats.latex.reading.cases import by_cases
from symact.formats.latex.reading.dots import DOTS, NO_PATTERN, continued
from symact.formats.latex.reading.scope import Choice, Scope, Trace
from symact.formats.latex.reading.subscripts import names_an_age
from symact.formats.latex.reading.symbols import loss_variance, symbol
from symact.limits import MAX_DIGITS, tick
from symact.notation.named import VOCABULARY, look_up
from symact.notation.selection import select
from symact.notation.variables import AGES, DURATIONS, RATES, variable
from symact.syntax.mathematics import FUNCTIONS, digits, power

_FENCES = {r"\lfloor": "floor", r"\lceil": "ceiling", r"\lvert": "Abs"}
_NAMED = {r"\exp": "exp", r"\log": "log", r"\min": "Min", r"\max": "Max"}
_OPERATORS = {r"\sum": calculus.series, r"\prod": calculus.series}
_OPERATORS |= {r"\int": calculus.integral, r"\lim": calculus.limit}
_ARGUMENT = r"\\?[A-Za-z]+|.*,.*|v\^\{2\}|2\\delta"  # in brackets after a symbol
_GROUPING = ("(", "[", r"\{")
_SIGNS = ("+", "-")


@dataclass(frozen=True)
class Reader(Scope):
    def formula(self, row: Row) -> Expr:
        value = Mul(*self.factors(row))
        if value.has(DOTS):
            raise Unread(NO_PATTERN, row[0].place, Cause.OTHER)
        if value.has(S.NaN, S.ComplexInfinity, S.ImaginaryUnit):
            raise Unread("this has no real value (a division by zero?)", row[0].place)
        if any(digits(number) > MAX_DIGITS for number in value.atoms(Rational)):
            raise Unread(f"a number may have at most {MAX_DIGITS} digits", row[0].place)
        return value

    def factors(self, row: Row) -> list[Expr]:
        """A product stays a list, or SymPy would multiply out 2(a + b) before the next factor."""
        if row[1:] and row[-1].text == "|" and Box("=") in row[-1].sub and Box("|") not in row:
            return [calculus.substitution(self, replace(row[-1], rows=(row[:-1],)))]
        if len(parts := split(row, (r"\wedge",))) > 1 and not any(b.text in _SIGNS for b in row):
            return [FUNCTIONS["Min"](*map(self.formula, parts))]
        rest = deque(row)
        terms = [self.product(rest)]
        while rest:
            terms.append(self.product(rest))
        if [DOTS] in terms:
            return [continued([Mul(*term) for term in terms], Add)]
        return terms[0] if len(terms) == 1 else [Add(*(Mul(*term) for term in terms))]

    def product(self, rest: deque[Box], started: bool = False) -> list[Expr]:
        """The factors up to the next plus or minus."""
        found = [] if started else self.signed(rest)
        while rest and rest[0].text not in _SIGNS:
            if rest[0].text == r"\cdot":
                rest.popleft()
                found += self.signed(rest)
            elif rest[0].text == "/":
                slash = rest.popleft()
                found += [Pow(factor, -1) for factor in self.signed(rest)]
                if rest and rest[0].text not in (*_SIGNS, r"\cdot", "/"):
                    raise Unread("a/bc could be a/(bc) or (a/b)c", slash.place, Cause.AMBIGUOUS)
            elif rest[0].is_number and not (rest[0].sub or self._is_decimal_factor(rest[0], found)):
                raise ambiguous(rest[0], "follows a factor without a sign")
            else:
                found += self.factor(rest)
        return [continued(found, Mul)] if DOTS in found and len(found) > 1 else found

    def _is_decimal_factor(self, box: Box, before: list[Expr]) -> bool:
        """The 0 of e^{-t}0.01 can be no digit of what stands before it."""
        return (
            self.in_notes and box.text.startswith("0.") and not (before and before[-1].is_Rational)
        )

    def signed(self, rest: deque[Box]) -> list[Expr]:
        negative = False
        while rest and rest[0].text in _SIGNS:
            negative ^= rest.popleft().text == "-"
        return [S.NegativeOne] * negative + self.factor(rest)

    def factor(self, rest: deque[Box]) -> list[Expr]:
        tick()
        if not rest:
            raise Unread("a formula is missing")
        box = rest.popleft()
        try:
            found = self._primary(box, rest)
            if rest and rest[0] == Box("!"):
                rest.popleft()
                return [VOCABULARY["factorial"](Mul(*found))]
        except Unread as error:
            error.place = box.place if error.place < 0 else error.place
            raise
        except (ValueError, TypeError, NotImplementedError) as error:
            raise Unread(str(error).strip(), box.place, Cause.OTHER) from None
        return found

    def _primary(self, box: Box, rest: deque[Box]) -> list[Expr]:
        if box.text in _OPERATORS and not (box.left_sub or box.left_sup):
            return [_OPERATORS[box.text](self, box, rest)]
        if box.text == r"\frac" and calculus.is_derivative(box):
            return [calculus.derivative(self, box, rest)]
        if box.text == r"\left.":
            return [calculus.substitution(self, box)]
        if box.text in _NAMED:
            return self._function(box, rest)
        if box == Box("|") and Box("|") in rest:
            inside = tuple(rest.popleft() for _ in range(rest.index(Box("|"))))
            if any(inner.sub for inner in inside[:1]) and inside[0].text in (
                "q",
                "A",
                "a",
                r"\ddot",
                r"\bar",
            ):
                raise ambiguous(box, "could be a deferral or an absolute value")
            rest.popleft()
            return [FUNCTIONS["Abs"](self.formula(inside))]
        if (event := probabilities.indicator(box, rest, self)) is not None:
            return [event]
        if box.is_number:
            return self._raised(box, [self._number(box, rest)])
        if Choice.OPAQUE in self.choices and own.is_name(box, self):
            return self._anyhow(box, rest)
        return self._lettered(box, rest) or self._raised(box, self._enclosed(box))

    def _anyhow(self, box: Box, rest: deque[Box]) -> list[Expr]:
        """A symbol that is not read stands for anything."""
        ahead = deque(rest)
        try:
            if own.is_indexed(box) and not own.defined(box, None, replace(self, trace=Trace())):
                raise unknown(box)
            found = replace(self, choices=self.choices - {Choice.OPAQUE})._primary(box, ahead)
        except Unread:
            is_call = rest and rest[0].text in _GROUPING and not rest[0].gap
            is_call = is_call and not (box.left_sub or box.text in ("d", r"\Delta"))
            anything = own.opaque(box, replace(rest[0], sup=()) if is_call else None, self)
            if anything is None or box in (Box("d"), Box(r"\Delta")):
                raise
            return self._found(anything, rest)
        while len(rest) > len(ahead):
            rest.popleft()
        return found

    def _found(self, found: own.Found, rest: deque[Box]) -> list[Expr]:
        return self._raised(rest.popleft(), [found[0]]) if found[1] else [found[0]]

    def _number(self, box: Box, rest: deque[Box]) -> Expr:
        if len(box.text) > MAX_DIGITS:
            raise Unread(f"a number may have at most {MAX_DIGITS} digits", box.place)
        if rest and re.fullmatch(r"\\frac\{\d+\}\{\d+\}", str(rest[0])) and not rest[0].gap:
            raise ambiguous(box, "before a fraction could be a product or a mixed number")
        value = Fraction(box.text)
        if not self.in_status:
            self.trace.numerals.append(box.text)
            value += Fraction(box.text == self.nudged, 2 * 10 ** len(box.text.partition(".")[2]))
        if rest and rest[0] == Box(r"\%"):
            rest.popleft()
            value /= 100
        return Rational(value.numerator, value.denominator)

    def _raised(self, box: Box, factors: list[Expr]) -> list[Expr]:
        if box.sub or box.left_sub or box.left_sup:
            raise unknown(box)
        return [power(Mul(*factors), self.small(box.sup))] if box.sup else factors

    def _enclosed(self, box: Box) -> list[Expr]:
        if box.text == "[" and self.in_status:
            return [select(self.small(box.rows[0]))]
        if box.text == "[" and self._is_whole_part(box):
            return [FUNCTIONS["floor"](self.formula(box.rows[0]))]
        if box.text in _GROUPING:
            return self.factors(box.rows[0])
        if box.text in _FENCES:
            return [FUNCTIONS[_FENCES[box.text]](self.formula(box.rows[0]))]
        if box.text == r"\frac":
            above, below = map(self.factors, box.rows)
            return [*above, *(Pow(factor, -1) for factor in below)]
        if box.text == r"\root":
            return [power(self.formula(box.rows[1]), 1 / self.formula(box.rows[0]))]
        if box.text == r"\binom":
            return [FUNCTIONS["binomial"](*map(self.formula, box.rows))]
        if box.text == r"\cases":
            return [by_cases(self, box.rows[0])]
        if box == Box(r"\dots"):
            return [DOTS]
        if box.text == r"\infty":
            return [oo]
        if box.text == UNCLEAR_STOP:
            raise Unread("a full stop could be a product or an end", box.place, Cause.AMBIGUOUS)
        if own.is_name(box, self):
            raise unknown(box)
        raise unknown(box, "is not read", Cause.OTHER)

    def _is_whole_part(self, box: Box) -> bool:
        """Around one letter, square brackets group nothing. Around t + 1 they may do either."""
        inside = box.rows[0]
        is_lifetime = self.in_statistic and shown(inside).startswith("T")
        is_single = len(inside) == 1 and not inside[0].sub
        is_time = is_lifetime or (
            any(each.text in DURATIONS for each in within(inside))
            and not any(each.sub or each.sup for each in within(inside))
        )
        if self.in_notes and is_time:
            return len(inside) == 1 or self.prefers(Choice.WHOLE_PART)
        if is_lifetime or (is_single and not (self.in_notes and inside[0].rows)):
            raise ambiguous(box, "could be an integer part")
        return False

    def _function(self, box: Box, rest: deque[Box]) -> list[Expr]:
        if not box.is_bare:
            raise unknown(box, "has a script that is not read")
        function = FUNCTIONS[_NAMED[box.text]]
        if rest and rest[0].text in _GROUPING and not rest[0].sub:
            if not rest[0].is_bare:
                raise ambiguous(box, "is followed by a power of its argument, or of its value")
            return [function(*map(self.formula, split(rest.popleft().rows[0], ",")))]
        value = function(Mul(*self.factor(rest)))
        ended = not rest or rest[0].gap or rest[0].text in (*_SIGNS, r"\cdot", r"\log")
        if not ended and not (self.in_script and (rest[0].text == "/" or rest[0].spaced)):
            raise ambiguous(box, "could apply to the next factor, or to more")
        return [value]

    def _lettered(self, box: Box, rest: deque[Box]) -> list[Expr]:
        """A symbol, a call or a variable; nothing if `box` is none of these."""
        name = self.name_of(box)
        follows = rest[0] if rest and rest[0].text in _GROUPING and not rest[0].gap else None
        if follows and self.in_script and follows.spaced and box.is_bare:
            follows = None
        brackets = follows if follows and follows.text == "(" else None
        opens = rest and rest[0].text in _GROUPING
        if opens and probabilities.is_statistic(box, rest[0].rows[0], self):
            return self._statistic(box, rest.popleft())
        if found := self._of_notes(box, brackets):
            return self._found(found, rest)
        if follows and (called := self._called(box, follows)) is not None:
            return self._raised(rest.popleft(), [called])
        if name not in self.names and (found := symbol(box, brackets, self.small, self.age)):
            if found[1]:
                rest.popleft()
            elif brackets and re.fullmatch(_ARGUMENT, shown(brackets.rows[0])):
                raise ambiguous(
                    box, "is followed by brackets that could be an argument or a factor"
                )
            return [found[0]]
        if name is None:
            return []
        is_applied = follows and box.sub and len(follows.rows[0]) == 1  # as W_3(a) may be
        if follows and (is_applied or not self._multiplies(name, follows.rows[0], bool(box.sup))):
            reason = f"{box}{str(follows)[:40]} could be a function or a product"
            raise Unread(reason, box.place, Cause.SYMBOL)
        return self._variable(box, name, rest)

    def _of_notes(self, box: Box, brackets: Box | None) -> own.Found | None:
        """The author's definitions come first, and then what needs more than its own scripts."""
        if self.name_of(box) not in self.names and (found := own.defined(box, brackets, self)):
            if (
                brackets
                and not found[1]
                and re.fullmatch(r"\\?\w+|.*[,|].*", shown(brackets.rows[0]))
            ):
                raise ambiguous(
                    box, "is followed by brackets that could be an argument or a factor"
                )
            return found
        if self.in_statistic and (found := probabilities.random_lifetime(box, brackets, self)):
            return found
        readers = [models.of_decrements, models.of_states]
        readers += (
            [implied.distribution, implied.of_contract, implied.present_value]
            if self.in_notes
            else []
        )
        return next(filter(None, (read(box, brackets, self) for read in readers)), None)

    def _statistic(self, sign: Box, brackets: Box) -> list[Expr]:
        is_sum = any(box.text in _SIGNS for box in brackets.rows[0])
        if not brackets.is_bare and (brackets.text == "(" or is_sum):
            raise ambiguous(sign, "is followed by a power of its argument, or of its value")
        return self._raised(brackets, [probabilities.statistic(sign, brackets.rows[0], self)])

    def _variable(self, box: Box, name: str, rest: deque[Box]) -> list[Expr]:
        if re.fullmatch(r"\(\\?\w+\)", shown(box.sup)):
            raise unknown(box)
        adjacent = rest[0].text if rest and not rest[0].gap else ""
        if box == Box("d") and adjacent in (*AGES, *DURATIONS, r"\ell", r"\log"):
            raise ambiguous(box, "could be a differential or the rate of discount")
        if name == "e" and name not in self.names and not (box.left_sub or box.left_sup):
            return [FUNCTIONS["exp"](self.small(box.sup)) if box.sup else S.Exp1]
        return self._raised(replace(box, sub=()), [self.names.get(name, variable(name))])

    def _called(self, box: Box, brackets: Box) -> Expr | None:
        inside, name = brackets.rows[0], self.name_of(box) or box.text.lstrip('"')
        is_prime = shown(box.sup) == "'" and not box.sub
        if is_prime and box.text in ("l", r"\ell") and names_an_age(inside):
            return look_up("lx_prime")(self.age(inside))
        if box.sup or box.left_sub or box.left_sup:
            return None
        if self.in_notes and box == Box("D") and shown(inside).startswith("x+"):
            self.guess("D", "the commutation function")
            return look_up("Dx")(self.age(inside))
        if name in self.functions:
            return Function(name)(*map(self.formula, split(inside, ",")))
        if box.sub or name in self.names:
            return None
        if name == "Var":
            return loss_variance(inside, self.small, self.age)
        if name == "Gamma" and len(arguments := split(inside, ",")) == 2:
            return VOCABULARY["uppergamma"](*map(self.formula, arguments))
        is_age = names_an_age(inside) and not any(inner.sub for inner in within(inside))
        if name == "s" and is_age and not self.in_script:
            return VOCABULARY["p"](S.Zero, self.small(inside))
        # In an exponent, outside any integral, mu(x + t) may be a constant force times x + t.
        is_force = name == "mu" and (
            not self.in_script or any(b.text in self.names for b in inside)
        )
        if (box.text == r"\ell" or is_force or name == "l") and names_an_age(inside):
            return VOCABULARY["mu" if is_force else "lx"](self.age(inside))
        return None

    def _multiplies(self, name: str, inside: Row, is_power: bool) -> bool:
        """Whether a letter before brackets is surely a factor, as in v(1 - d), not as in v(t)."""
        if name in ("E", "P", "I", "V", "f", "g", "F") or Box(",") in inside:
            return False
        if self.in_notes and name in self.names and not self.names[name].is_Symbol:
            return len(inside) > 1 and (name not in RATES or not shown(inside).startswith("t"))
        if self.in_notes and name == "delta" and Box("-") in inside and names_an_age(inside):
            return True
        if is_power and name in ("v", "e"):
            return True
        if len(inside) == 1 and not (inside[0].sub or inside[0].rows):
            return False
        if any(box.sub or box.text.lstrip("\\") in (*RATES, name) for box in within(inside)):
            return True
        if self.in_script and self.in_notes and name in ("rho", "gamma", "lambda", "theta"):
            return not any(box.text.lstrip("\\") in self.names for box in inside) or name == "gamma"
        if self.in_script:
            return name in STANDARD_LETTERS or name in RATES or name in self.names
        return name in STANDARD_LETTERS and name not in RATES and not names_an_age(inside)

    def truth(self, row: Row) -> Basic:
        for signs, join in (((r"\vee", '"or'), "Or"), ((r"\wedge", '"and', ","), "And")):
            parts = split(row, signs)
            is_minimum = join == "And" and Box(r"\wedge") in row and not all(map(_is_event, parts))
            if len(parts) > 1 and not is_minimum:
                return FUNCTIONS[join](*map(self.truth, parts))
        if len(row) == 1 and row[0].text == "(" and row[0].is_bare:
            return self.truth(row[0].rows[0])
        found = self.relations(row)
        return found[0] if len(found) == 1 else FUNCTIONS["And"](*found)

    def chain(self, row: Row) -> tuple[list[Expr], list[str]]:
        signs = ["==" if box.text == "=" else box.text for box in row if box.text in RELATIONS]
        return [self.formula(side) for side in split(row, RELATIONS)], signs

    def relations(self, row: Row) -> list[Basic]:
        sides, signs = self.chain(row)
        if not signs:
            raise Unread(f"{shown(row)[:80]} is no condition", row[0].place)
        links = zip(sides, sides[1:], signs, strict=False)
        return [Rel(left, right, sign, evaluate=False) for left, right, sign in links]


def _is_event(row: Row) -> bool:
    return any(box.text in RELATIONS for box in within(row))
