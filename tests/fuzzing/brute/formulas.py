"""The value of a formula, by a walk over the tree that Python's own parser makes of its text."""

import ast
import math
import operator
from fractions import Fraction
from functools import lru_cache

from fuzzing.brute import states, survival, symbols
from fuzzing.brute.calculus import NoValue, Unknown, crossings, integral, is_exact, limit_at_zero

RELATIONS = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_CONSTANTS = {"oo": math.inf, "sult": survival.SULT}
_RATES = {"v": lambda i: 1 / (1 + Fraction(i)) if is_exact(i) else 1 / (1 + i)}
_RATES |= {"d": lambda i: i * _RATES["v"](i), "delta": lambda i: math.log1p(i) if i else 0}


def _natural(number):
    symbols.require(number >= 0 and number % 1 == 0)
    return int(number)


_PLAIN = {
    "exp": lambda a: math.exp(a) if a else 1,
    "log": math.log,
    "sqrt": math.sqrt,
    "Abs": abs,
    "Min": min,
    "Max": max,
    "floor": math.floor,
    "ceiling": math.ceil,
    "factorial": lambda n: math.factorial(_natural(n)),
    "binomial": lambda n, k: math.comb(_natural(n), _natural(k)),
    "whole": lambda a: a % 1 == 0,
    "And": lambda *truths: all(truths),
    "Or": lambda *truths: any(truths),
    "Eq": operator.eq,
    "Ne": operator.ne,
    **survival.LAWS,
    **states.OF_MODELS,
}


@lru_cache(maxsize=4096)
def tree(text):
    """Decimals become fractions, as they are exact in the language."""
    try:
        root = ast.parse(text.replace("^", "**").strip(), mode="eval").body
    except SyntaxError:
        raise Unknown(f"cannot read {text}") from None
    for node in ast.walk(root):
        if isinstance(node, ast.Constant) and isinstance(node.value, float):
            node.value = Fraction(repr(node.value))
    return root


def numbers_in(node):
    found = (part.value for part in ast.walk(node) if isinstance(part, ast.Constant))
    return sorted({value for value in found if is_exact(value)})


def _switches(node):
    """Formulas at whose roots `node` may jump, bend or turn. Inner ones come first."""
    for child in ast.iter_child_nodes(node):
        yield from _switches(child)
    match node:
        case ast.Compare(left=a, comparators=[b]) | ast.Call(ast.Name("Min" | "Max"), [a, b]):
            yield ast.BinOp(a, ast.Sub(), b)
        case ast.Call(ast.Name("Abs"), [a]) | ast.BinOp(ast.BinOp() as a, ast.Pow()):
            yield a


def _power(base, exponent):
    if is_exact(base, exponent) and exponent % 1 == 0 and abs(exponent) < 2000:
        return Fraction(base) ** int(exponent)
    return math.pow(base, exponent)


class Evaluator:
    """Values under one survival model. `tolerance` says how far they can be trusted."""

    def __init__(self, law=None, assumption=None):
        self.largest, self.precision, self.depth, self.premiums = 0.0, 1e-7, 0, {}
        self.law = law and survival.between_ages(self.value(law, {}), assumption)

    @property
    def tolerance(self):
        """Relative to the largest term that was added, and so may have cancelled."""
        return self.precision * max(self.largest, 1e-2)

    def value(self, formula, at):
        try:
            found = self.walk(tree(formula) if isinstance(formula, str) else formula, at)
            if isinstance(found, int | float | Fraction):
                self.largest = max(self.largest, abs(float(found)))
        except (ArithmeticError, ValueError) as error:
            raise Unknown(str(error)) from None
        return found

    def walk(self, node, at):
        match node:
            case ast.Constant():
                return node.value
            case ast.Name(name):
                return self.variable(name, at)
            case ast.BinOp():
                return self.arithmetic(node, at)
            case ast.Call(ast.Name(name)):
                special = getattr(self, f"of_{name}", None)
                return special(at, *node.args) if special else self.call(name, node, at)
            case ast.UnaryOp(ast.USub(), operand):
                return -self.walk(operand, at)
            case ast.Compare(left, [relation], [right]):
                return RELATIONS[type(relation)](self.walk(left, at), self.walk(right, at))
            case ast.Tuple(items) | ast.List(items):
                return tuple(self.walk(item, at) for item in items)
        raise Unknown(f"no rule for {ast.dump(node)}")

    def variable(self, name, at):
        if name in at:
            return at[name]
        if name in _RATES:
            return _RATES[name](self.variable("i", at))
        if name in _CONSTANTS:
            return _CONSTANTS[name]
        raise Unknown(f"no value for {name}")

    def arithmetic(self, node, at):
        kind, a = type(node.op), self.walk(node.left, at)
        if kind is ast.Mult and self.depth and a == 0:
            return a  # in a sum, a factor of 0 excuses one about a life that nobody reaches
        b = self.walk(node.right, at)
        if kind is ast.Mult:
            return a * b
        if kind is ast.Div:
            found = Fraction(a, b) if is_exact(a, b) else a / b
            if not self.depth and isinstance(b, float) and abs(b) < 1e-6:
                raise Unknown("the denominator may be 0")
            return found
        if kind is ast.Pow:
            return _power(a, b)
        if not self.depth and isinstance(a, float):
            self.largest = max(self.largest, abs(a))
        return a + b if kind is ast.Add else a - b

    def status(self, value):
        if isinstance(value, survival.Survival):
            return value
        if self.law is None:
            raise Unknown("no survival model")
        return survival.life(self.law, value)

    def call(self, name, node, at):
        if name == "CustomLaw" and node.keywords[0].arg == "lx":
            return survival.by_survivors(self.function(node.keywords[0].value, "x", at))
        values = [self.walk(argument, at) for argument in node.args]
        options = {each.arg: self.walk(each.value, at) for each in node.keywords}
        if name in _PLAIN:
            return _PLAIN[name](*values, **options)
        if name == "state_annuity":
            return states.state_annuity(self.discount(at), *values)
        if name in ("joint", "last"):
            return getattr(survival, name)(*map(self.status, values))
        if name in symbols.CONTRACTS:
            subject = values[0] if name == "with_expenses" else self.status(values[0])
            return symbols.CONTRACTS[name](subject, *values[1:], **options)
        if name in symbols.OF_CONTRACTS:
            self.largest = max(self.largest, *values[0].death, values[0].maturity)
            return symbols.OF_CONTRACTS[name](self.discount(at), *values)
        if name not in symbols.SYMBOLS:
            raise Unknown(f"no rule for {name}")
        lives = 2 if name.endswith(("_first", "_second")) else 1
        values[:lives] = map(self.status, values[:lives])
        v = 1.0 if name[0] in "pqme" else self.discount(at) ** options.pop("moment", 1)
        return float(symbols.SYMBOLS[name](v, *values, **options))

    def discount(self, at):
        return float(self.variable("v", at))

    def function(self, body, name, at):
        def f(value):
            self.depth += 1
            try:
                return self.walk(body, {**at, name: value})
            finally:
                self.depth -= 1

        return f

    def cuts(self, body, name, at, a, b, known=()):
        """Where `body` is not smooth. Every number in it counts, as the centre of a peak may."""
        found = [*known, *numbers_in(body)]
        for switch in _switches(body):
            found += crossings(self.function(switch, name, at), a, b, found)
        return found

    def of_Piecewise(self, at, *branches):
        for value, condition in (branch.elts for branch in branches):
            if self.walk(condition, at):
                return self.walk(value, at)
        raise NoValue("no branch applies")

    def of_Sum(self, at, body, limits):
        index, a, b = limits.elts[0].id, *(self.walk(end, at) for end in limits.elts[1:])
        term = self.function(body, index, at)
        if b < math.inf:
            symbols.require((b - a) % 1 == 0)
            return sum(term(a + count) for count in range(int(b - a) + 1))
        total, quiet = 0.0, 2 * max(numbers_in(body), default=0) + 20
        for count in range(1500):
            total += (latest := float(term(a + count)))
            if count > quiet and abs(latest) < 1e-15 * abs(total):
                return total
        raise Unknown("the sum does not settle")

    def of_Product(self, at, body, limits):
        index, a, b = limits.elts[0].id, *(self.walk(end, at) for end in limits.elts[1:])
        return math.prod(map(self.function(body, index, at), range(a, b + 1)))

    def of_Integral(self, at, body, limits):
        name, a, b = limits.elts[0].id, *(self.walk(end, at) for end in limits.elts[1:])
        f = self.function(body, name, at)
        if b == math.inf:
            b = 2 * max(numbers_in(body), default=0) + 400
            if abs(f(float(b))) > 1e-15:
                raise Unknown("the tail is too long")
        ages = [at[age] for age in "xy" if age in at and self.law]
        known = [kink - age for age in ages for kink in self.law.kinks]
        known += range(math.ceil(b)) if "floor" in ast.dump(body) else ()
        cuts = self.cuts(body, name, at, min(a, b), max(a, b), known)
        return integral(lambda point: float(f(point)), a, b, cuts)

    def of_limit(self, at, body, variable, point):
        f, point = self.function(body, variable.id, at), self.walk(point, at)
        self.precision, self.largest = 1e-5, max(self.largest, 1)
        return limit_at_zero(lambda step: f(1 / step if point == math.inf else point + step))

    def of_diff(self, at, body, variable):
        f, point = self.function(body, variable.id, at), self.walk(variable, at)
        self.precision, self.largest, here = 1e-5, max(self.largest, 1), f(point)
        return limit_at_zero(lambda step: (f(point + step) - here) / step)

    def of_i_m(self, at, m):
        m = self.walk(m, at)
        return m * math.expm1(self.variable("delta", at) / m)

    def of_d_m(self, at, m):
        m = self.walk(m, at)
        return -m * math.expm1(-self.variable("delta", at) / m)

    def of_MultiState(self, at, mapping):
        rates = [
            tree(rate.value) if isinstance(rate.value, str) else rate for rate in mapping.values
        ]
        pairs = [self.walk(pair, at) for pair in mapping.keys]
        return states.Model(
            {pair: self.function(rate, "t", at) for pair, rate in zip(pairs, rates, strict=True)},
            lambda a, b: [cut for rate in rates for cut in self.cuts(rate, "t", at, a, b)],
        )

    # The random variables of the one life (x), which dies at the time `at["T"]`.

    def of_lifetime(self, at, age):
        return at["T"]

    def of_curtate_lifetime(self, at, age):
        return math.floor(at["T"])

    def of_present_value(self, at, symbol):
        name, v, time = symbol.func.id, self.discount(at), at["T"]
        n = self.walk(symbol.args[1], at) if symbol.args[1:] else math.inf
        paid = min(time if "bar" in name else math.floor(time) + 1, n)
        if name == "abar":
            return paid if v == 1 else (v**paid - 1) / math.log(v)
        if name == "adue":
            return sum(v**year for year in range(int(paid)))
        return 0 if name.endswith("_term") and time > n else v**paid

    def of_loss(self, at, policy):
        v, key = self.discount(at), (policy, *(item for item in at.items() if item[0] != "T"))
        if key not in self.premiums:
            contract = self.walk(policy, at)
            self.premiums[key] = contract, symbols.premium(v, contract)
        return symbols.loss(v, *self.premiums[key], at["T"])

    def of_mean(self, at, body):
        life, f = self.status(self.variable("x", at)), self.function(body, "T", at)
        if life.end > 130:
            raise Unknown("the lifetime is too long")
        cuts = self.cuts(body, "T", at, 0, life.end, [*life.kinks, *range(math.ceil(life.end))])
        return integral(lambda time: f(time) * life.density(time), 0, life.end, cuts)

    of_probability = of_mean

    def of_cdf(self, at, body, level):
        return self.of_mean(at, ast.Compare(body, [ast.LtE()], [level]))

    def of_loss_variance(self, at, policy):
        return self.of_variance(at, ast.Call(ast.Name("loss"), [policy], []))

    def of_covariance(self, at, a, b):
        product = self.of_mean(at, ast.BinOp(a, ast.Mult(), b))
        self.largest = max(self.largest, abs(product))
        return product - self.of_mean(at, a) * self.of_mean(at, b)

    def of_variance(self, at, body):
        return self.of_covariance(at, body, body)
