"""Printing International Actuarial Notation in LaTeX, in two dialects."""

import re
from collections.abc import Mapping
from typing import Any

from sympy import Add, Basic, Derivative, Expr, Integral, Limit, Pow, Product, Rational, S
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.printing.latex import LatexPrinter, greek_letters_set

from symact.errors import SymactError
from symact.notation.claims import Claim
from symact.notation.conditional import without_guards
from symact.notation.conditions import FractionalAge, Law, whole
from symact.notation.fields import with_checked_call
from symact.notation.glyph import Angle, Bar, Glyph, Order, Script, indexed
from symact.notation.numbers import exact
from symact.notation.operations import last_derivative, outermost
from symact.notation.printing import PRINTERS, Printable
from symact.notation.quantity import Quantity
from symact.notation.special import factorial
from symact.syntax.ordering import fractions, ordered_terms
from symact.syntax.parser import parse_any
from symact.syntax.text import as_typed, decimal, fraction_parts

_SIGNS = {
    "ℓ": r"\ell",
    "μ": r"\mu",
    "α": r"\alpha",
    "β": r"\beta",
    "′": r"\prime",
    "≤": r"\le",
    "max": r"\max",
    "@": r"\,@\,",
}
_ACCENTS = {"bar": r"\bar", "dots": r"\ddot", "ring": r"\mathring"}
RELATIONS = {"==": "=", "<=": r"\le", ">=": r"\ge", "!=": r"\ne"}
_GREEK = {*greek_letters_set, "Gamma", "Delta", "Theta", "Lambda", "Pi", "Sigma", "Phi", "Omega"}
_ESCAPES = {"\\": r"\backslash{}", "^": r"\wedge{}", "~": r"\sim{}", " ": r"\ "}
_OPEN_ENDED = (ExprWithLimits, Derivative, Limit)  # these swallow whatever follows them


def _escape(name: str) -> str:
    return "".join(_ESCAPES.get(c, "\\" + c if c in "#$%&_{}" else c) for c in name)


def escape_text(words: str) -> str:
    """Words for math mode. Special characters stand outside \\text, where every renderer agrees."""
    parts = re.split(r"([#$%&_{}\\^~<>|])", words)
    return "".join(
        f"{{{_escape(part)}}}" if place % 2 else rf"\text{{{part}}}"
        for place, part in enumerate(parts)
        if part
    )


def _name(name: str, font: str = "mathit") -> str:
    """A user's name as text: mu0 is a letter with an index, and nothing in it is a command."""
    match = re.fullmatch(r"([A-Za-z]+)_?([0-9]+|(?<=_)[A-Za-z0-9]+)", name)
    if match and (len(match[1]) == 1 or match[1] in _GREEK):
        return f"{_name(match[1])}_{{{match[2]}}}"
    if name in _GREEK and name != "omicron":
        return "\\" + name
    return _escape(name) if len(name) == 1 else rf"\{font}{{{_escape(name)}}}"


def _is_of_a_life(expr: Expr) -> bool:
    return any(symbol.kinds.keys() & {"w", "x", "c"} for symbol in expr.atoms(Quantity))


class NotationPrinter(LatexPrinter):
    printmethod = "_symact_latex"

    packages: tuple[str, ...] = ()

    def __init__(self, digits: Mapping[Basic, str] | None = None) -> None:
        """`digits` gives numbers to print in place of some parts."""
        super().__init__()
        self.in_script, self.digits = False, digits or {}

    def number(self, digits: str) -> str:
        mantissa, _, exponent = digits.partition("e")
        whole, point, fraction = mantissa.partition(".")
        grouped = (
            re.sub(r"(?<=\d)(?=(\d{3})+$)", r"\\,", whole) if len(whole.lstrip("-")) > 4 else whole
        )
        return grouped + point + fraction + (rf" \times 10^{{{int(exponent)}}}" if exponent else "")

    def _print(self, expr: Any, **kwargs: Any) -> str:
        if self.digits and isinstance(expr, Basic) and expr in self.digits:
            shown = self.number(self.digits[expr])
            return f"({shown})" if "-" in shown or "times" in shown else shown
        if isinstance(expr, Printable):
            return self.word(expr)
        if isinstance(expr, Basic) and expr.is_symbol:
            return _name(expr.name)
        return str(super()._print(expr, **kwargs))

    def word(self, word: Any) -> str:
        if isinstance(word, factorial):
            (n,) = word.args
            return f"{self._print(n) if n.is_Symbol or n.is_Integer else self.bracket(n)}!"
        if isinstance(word, Quantity):
            return self.glyph(word.notation())
        if isinstance(word, whole):
            return rf"{self._print(word.args[0])} \in \mathbb{{Z}}"
        if hasattr(word, "script"):
            return self.script(word.script())
        if isinstance(word, Law) and (name := as_typed(word)).isalpha():
            return rf"\mathrm{{{name.upper()}}}"
        name, positional, keywords = word.call()
        named = (f"{_name(key, 'mathrm')}={self._print(value)}" for key, value in keywords.items())
        arguments = ", ".join([*map(self._print, positional), *named])
        shown = rf"\mathrm{{{_escape(name)}}}"
        return shown if isinstance(word, FractionalAge) else f"{shown}({arguments})"

    def _print_Number(self, number: Expr) -> str:
        return str(number._latex(self))

    _print_NumberSymbol = _print_Number

    def _print_Label(self, label: Basic) -> str:
        name = label.name
        return name if len(name) == 1 and name.isascii() and name.isalnum() else escape_text(name)

    def _print_select(self, life: Expr) -> str:
        return f"[{self.small(life.args[0])}]"

    def _print_bool(self, value: bool) -> str:
        return rf"\mathrm{{{value}}}"

    def small(self, expr: Basic) -> str:
        """`expr` as it stands in a script: fractions on one line."""
        outer, self.in_script = self.in_script, True
        try:
            return self._print(expr)
        finally:
            self.in_script = outer

    def script(self, script: Script) -> str:
        shown = ""
        for part in map(self._part, script):
            shown += " " + part if re.search(r"\\[a-zA-Z]+$", shown) and part[0].isalpha() else part
        return shown

    def angle(self, term: str) -> str:
        """The rule must be as high as the bar, and reach it, to make a corner."""
        strut = (
            "" if re.search(r"[0-9A-Zbdfhklt(/]", term.replace("infty", "")) else r"\vphantom{t}"
        )
        return rf"\overline{{{term}{strut}\,}}\!|"

    def _part(self, part: Any) -> str:
        if isinstance(part, Angle):
            return self.angle(self.small(part.term))
        if isinstance(part, Bar):
            return rf"\overline{{{self.script(part.script)}}}"
        if isinstance(part, Order):
            return rf"\overset{{{part.numeral}}}{{{self.script(part.script)}}}"
        if isinstance(part, str):
            return _SIGNS.get(part) or _name(part, "mathrm")
        return self.small(part)

    def _scripts(self, sub: Script, sup: Script) -> str:
        low = f"_{{{self.script(sub)}}}" if sub else ""
        return low + (f"^{{{self.script(sup)}}}" if sup else "")

    def with_scripts(self, body: str, glyph: Glyph) -> str:
        left = self._scripts(glyph.left_sub, glyph.left_sup)
        right = self._scripts(glyph.sub, glyph.sup)
        if glyph.letter in ("P", "V") and glyph.sub and isinstance(glyph.sub[0], Order):
            right = r"_{\," + right[2:]  # these letters overhang the numeral
        if not glyph.sup and any(isinstance(part, Order) for part in glyph.sub):
            # Or the numeral would push the subscript down.
            right = rf"_{{\vphantom{{\overline{{t}}}}\smash{right[1:]}}}"
        return ("{}" + left if left else "") + body + right

    def glyph(self, glyph: Glyph) -> str:
        body = _SIGNS.get(glyph.letter) or _name(glyph.letter, "mathrm")
        if glyph.accent:
            body = f"{_ACCENTS[glyph.accent]}{{{body}}}"
        if glyph.prefix:
            body = f"({self.glyph(glyph.prefix)}{body})"
        if "_" in body and glyph.sub:
            body = f"{{{body}}}"
        shown = self.with_scripts(body, glyph)
        inside = (self.glyph(x) if isinstance(x, Glyph) else self.small(x) for x in glyph.inside)
        return f"{shown}({', '.join(inside)})" if glyph.inside else shown

    def bracket(self, expr: Expr) -> str:
        shown = self._print(expr)
        tall = re.search(r"\\frac|\\sum|\\int|\\prod|\\begin|\\binom|\\left", shown)
        return rf"\left({shown}\right)" if tall else f"({shown})"

    def _print_Integer(self, number: Rational) -> str:
        return self._print_Rational(number)

    def _print_Rational(self, number: Rational) -> str:
        if number.q == 1 or (self.in_script and not decimal(number)):
            return self.number(str(number)) if number.q == 1 and not self.in_script else str(number)
        return decimal(number) or str(super()._print_Rational(number))

    def _print_Add(self, total: Add, order: Any = None) -> str:
        shown = ""
        for term in map(self._print, ordered_terms(total)):
            sign, term = ("-", term[1:].lstrip()) if term.startswith("-") else ("+", term)
            if shown:
                shown += (sign if self.in_script else f" {sign} ") + term
            else:
                shown = sign.strip("+") + term
        return shown

    def _row(self, factors: list[Expr], alone: bool) -> str:
        """Factors side by side. `alone` says that nothing else stands on their line."""
        if alone and len(factors) == 1:
            return self._print(factors[0])
        shown = ""
        for place, factor in enumerate(factors):
            open_ended = isinstance(factor, _OPEN_ENDED) and place < len(factors) - 1
            part = self.bracket(factor) if factor.is_Add or open_ended else self._print(factor)
            gap = r" \times " if part[0].isdigit() else " " if self.in_script else r"\,"
            # A left script must not seem to belong to the factor before it.
            if gap == r"\," and not shown[-1:].isdigit() and part.startswith(("{}", r"{\actsymb[")):
                gap = r"\;"
            shown += gap + part if shown else part
        return shown or "1"

    def _print_Mul(self, product: Expr) -> str:
        if self.in_script:
            return self._fraction(product)
        return r"\,".join(map(self._fraction, fractions(product)))

    def _fraction(self, product: Expr) -> str:
        negative, above, below = fraction_parts(product)
        sign = "-" if negative else ""
        if not below:
            return sign + self._row(above, alone=False)
        if self.in_script:
            under = self._row(below, alone=False)
            return f"{sign}{self._row(above, False)}/{f'({under})' if len(below) > 1 else under}"
        # A sum or an integral is too tall for a numerator: it follows the fraction.
        # So does a life's symbol after a fraction of interest, as in (i/delta) A.
        of_lives = [factor for factor in above if _is_of_a_life(factor)]
        of_interest = len(of_lives) < len(above) and not (
            self.digits or any(map(_is_of_a_life, below))
        )
        after = [f for f in above if isinstance(f, _OPEN_ENDED) or (of_interest and f in of_lives)]
        after = [] if any(factor.has(*_OPEN_ENDED) for factor in below) else after
        above = [factor for factor in above if factor not in after]
        fraction = rf"{sign}\frac{{{self._row(above, True)}}}{{{self._row(below, True)}}}"
        return fraction + (r"\," + self._row(after, alone=False) if after else "")

    def _print_Pow(self, power: Pow) -> str:
        base, exponent = power.args
        if exponent is S.Half:
            return rf"\sqrt{{{self._print(base)}}}"
        if exponent.is_Rational and exponent < 0:
            return self._print_Mul(power)
        bare = (
            base.is_symbol
            or base in self.digits
            or (base.is_Rational and base >= 0 and (base.q == 1 or decimal(base)))
        )
        return f"{self._print(base) if bare else self.bracket(base)}^{{{self.small(exponent)}}}"

    def _print_exp(self, expr: Expr, exp: Any = None) -> str:
        if expr.has(*_OPEN_ENDED, Quantity) or len(self.small(expr.args[0])) > 24:
            return rf"\exp{self.bracket(expr.args[0])}"
        return f"e^{{{self.small(expr.args[0])}}}"

    def _print_log(self, expr: Expr, exp: Any = None) -> str:
        argument = expr.args[0]
        return (
            rf"\log {self._print(argument)}"
            if argument.is_Atom
            else rf"\log{self.bracket(argument)}"
        )

    def _print_AppliedUndef(self, call: Expr, exp: Any = None) -> str:
        if (glyph := indexed(call)) is not None:
            return self.glyph(glyph)
        return f"{_name(call.name, 'mathrm')}({', '.join(map(self.small, call.args))})"

    def _body(self, body: Expr) -> str:
        return (
            self.bracket(body)
            if body.is_Add or body.could_extract_minus_sign()
            else self._print(body)
        )

    def range_sign(self, expr: Expr) -> str:
        _, index, low, high = outermost(expr)
        if isinstance(expr, Integral):
            return rf"\int_{{{self.small(low)}}}^{{{self.small(high)}}}"
        sign = r"\prod" if isinstance(expr, Product) else r"\sum"
        return f"{sign}_{{{self._print(index)}={self.small(low)}}}^{{{self.small(high)}}}"

    def _print_Sum(self, expr: Expr) -> str:
        return f"{self.range_sign(expr)} {self._body(outermost(expr)[0])}"

    _print_Product = _print_Sum

    def _print_Integral(self, expr: Expr) -> str:
        return rf"{self._print_Sum(expr)}\,\mathrm{{d}}{self._print(outermost(expr)[1])}"

    def operator(self, variable: Expr) -> str:
        return rf"\frac{{\partial}}{{\partial {self._print(variable)}}}\,"

    def _print_Derivative(self, expr: Expr) -> str:
        body, variable = last_derivative(expr)
        shown = self.bracket(body) if body.is_Add or body.is_Mul else self._print(body)
        return self.operator(variable) + shown

    def _print_Limit(self, expr: Expr) -> str:
        body, variable, target = expr.args[:3]
        return rf"\lim_{{{self._print(variable)} \to {self.small(target)}}} {self._body(body)}"

    def _print_Relational(self, relation: Basic) -> str:
        return self.chain(relation.args, (relation.rel_op,))

    def chain(self, sides: tuple[Expr, ...], relations: tuple[str, ...]) -> str:
        links = zip(relations, sides[1:], strict=True)
        rest = "".join(f" {RELATIONS.get(sign, sign)} {self._print(side)}" for sign, side in links)
        return self._print(sides[0]) + rest

    def show(self, value: Any) -> str:
        if not isinstance(value, Claim):
            return self._print(without_guards(exact(value)))
        chain = self.chain(tuple(map(without_guards, value.sides)), value.relations)
        given = r",\ ".join(map(self._print, value.given))
        return rf"{chain} \quad\text{{given }} {given}" if given else chain


class PackagePrinter(NotationPrinter):
    """The macros of the package actuarialsymbol."""

    packages = ("actuarialsymbol",)

    def _part(self, part: Any) -> str:
        if isinstance(part, Angle):
            return rf"\angl{{{self.small(part.term)}}}"
        if isinstance(part, Bar):
            return rf"\joint{{{self.script(part.script)}}}"
        if isinstance(part, Order):
            return rf"\nthtop{{{part.numeral}}}{{{self.script(part.script)}}}"
        return super()._part(part)

    def with_scripts(self, body: str, glyph: Glyph) -> str:
        if not (glyph.sub or glyph.left_sub or glyph.left_sup):
            return super().with_scripts(body, glyph)
        left = (glyph.left_sub, glyph.left_sup)[: 2 if glyph.left_sup else bool(glyph.left_sub)]
        before = "".join(f"[{{{self.script(script)}}}]" for script in left)
        after = f"[{{{self.script(glyph.sup)}}}]" if glyph.sup else ""
        return rf"{{\actsymb{before}{{{body}}}{{{self.script(glyph.sub)}}}{after}}}"


DIALECTS = {"plain": NotationPrinter, "actuarialsymbol": PackagePrinter}


def printer_for(dialect: str) -> type[NotationPrinter]:
    if not isinstance(dialect, str) or dialect not in DIALECTS:
        raise SymactError(f"the dialect must be {' or '.join(DIALECTS)}, not {dialect!r}")
    return DIALECTS[dialect]


@with_checked_call
def latex(expr: Any, dialect: str = "plain") -> str:
    r"""A formula or a claim, as an expression or as text, in International Actuarial Notation.

    The dialect "plain" needs only amsmath and amssymb, and suits MathJax and KaTeX too;
    "actuarialsymbol" uses that LaTeX package. A verdict, a derivation, a solution and an
    approximation print as Jupyter shows them.

    >>> print(latex("1 - d*adue(x, n)"))
    1 - d\,\ddot{a}_{x:\overline{n\vphantom{t}\,}\!|}
    >>> print(latex("adue(x, n)", dialect="actuarialsymbol"))
    {\actsymb{\ddot{a}}{x:\angl{n}}}
    """
    if not isinstance(expr, Basic | Claim) and hasattr(expr, "_repr_latex_"):
        if dialect != "plain":
            raise SymactError("a verdict, a derivation or a solution prints in the plain dialect")
        return r" \\ ".join(each.strip("$") for each in expr._repr_latex_().split("\n\n"))
    return printer_for(dialect)().show(parse_any(expr) if isinstance(expr, str) else expr)


PRINTERS["latex"] = NotationPrinter
