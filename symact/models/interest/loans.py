"""Loans. Each kind states its payments; the debt is defined once, from what has been paid."""

from typing import Annotated, Any, ClassVar

from sympy import Eq, Expr, S
from sympy.logic.boolalg import Boolean

from symact.basis.basis import Basis
from symact.errors import SymactError
from symact.limits import MAX_PAYMENTS
from symact.notation.conditions import whole
from symact.notation.fields import field, with_checked_call
from symact.notation.glyph import Glyph
from symact.notation.named import Duration, Kind, Named, Positive
from symact.notation.operations import at_least, at_most, summed, when
from symact.notation.quantity import AtRate, Quantity
from symact.notation.symbols.annuities import aimm
from symact.notation.symbols.interest import at_rate
from symact.notation.symbols.statuses import certain
from symact.notation.variables import fresh, i, k
from symact.numeric.compilation import lambdify


class Loan(Named, abstract=True):
    """`amount` borrowed at time 0, and repaid at the ends of n years."""

    term: Positive = field(alias="n")
    amount: Positive = 1

    mark: ClassVar[str]

    def requires(self) -> list[Boolean]:
        return [whole(self.term)]

    def unit_payment(self, year: Expr, n: Expr, rate: Expr) -> Expr:
        raise NotImplementedError


class fixed_loan(Loan):
    """Interest alone until the last year, and then the whole amount.

    >>> from symact import check
    >>> check("loan_balance(fixed_loan(n), k) == 1 given k < n").verdict
    'proved'
    """

    mark = "fix"

    def unit_payment(self, year: Expr, n: Expr, rate: Expr) -> Expr:
        return rate + when(Eq(year, n, evaluate=False), S.One)


class annuity_loan(Loan):
    """Equal payments.

    >>> from symact import Basis, evaluate
    >>> round(evaluate(loan_balance(annuity_loan(20, 100000), 8), Basis(i=0.05)), 2)
    71121.02
    """

    mark = "ann"

    def unit_payment(self, year: Expr, n: Expr, rate: Expr) -> Expr:
        return 1 / aimm(certain(n), rate=rate)


class series_loan(Loan):
    """An n-th of the amount each year, and the interest on the n-ths still owed.

    >>> from symact import Basis, evaluate
    >>> evaluate(loan_payment(series_loan(20, 100000), 3), Basis(i=0.05))
    9500.0
    """

    mark = "ser"

    def unit_payment(self, year: Expr, n: Expr, rate: Expr) -> Expr:
        return (1 + rate * (n - year + 1)) / n


AnyLoan = Annotated[
    Loan, Kind("a loan, such as annuity_loan(n)", lambda c: isinstance(c, Loan), Named.conditions)
]


class OfLoan(Quantity, abstract=True):
    letter: ClassVar[str]
    first_year: ClassVar[int]

    def requires(self) -> list[Boolean]:
        loan, year, _ = self.args
        return [whole(year), at_least(year, self.first_year), at_most(year, loan.term)]

    def notation(self) -> Glyph:
        loan, year, rate = self.args
        n, amount = loan.args
        inside = (n,) if amount == 1 else (n, amount)
        return Glyph(self.letter, sub=(year, *at_rate(rate)), sup=(loan.mark,), inside=inside)


class loan_payment(OfLoan, AtRate):
    """The payment at the end of year k, interest and repayment together.

    >>> from symact import check
    >>> check("Sum(v^k*loan_payment(series_loan(n), k), (k, 1, n)) == 1").verdict
    'proved'
    """

    loan: AnyLoan
    k: Duration

    letter, first_year = "R", 1

    def definition(self) -> Expr:
        n, amount = self.loan.args
        return amount * self.loan.unit_payment(self.k, n, self.rate)


class loan_balance(OfLoan, AtRate):
    """The debt just after the payment of year k: the amount less the payments, with interest.

    >>> from symact import check
    >>> check("loan_balance(series_loan(n), k) == 1 - k/n").verdict
    'proved'
    """

    loan: AnyLoan
    k: Duration

    letter, first_year = "B", 0

    def definition(self) -> Expr:
        year = fresh("jhk", self.loan, self.k, self.rate)
        paid = (1 + self.rate) ** (self.k - year) * loan_payment(self.loan, year, rate=self.rate)
        return self.loan.amount * (1 + self.rate) ** self.k - summed(paid, year, S.One, self.k)


@with_checked_call
def loan_schedule(loan: Loan, basis: Basis) -> dict[str, list[Any]]:
    """The columns year, payment, interest, repayment and balance.

    >>> loan_schedule(series_loan(2, 1000), Basis(i=0.25))
    {'year': [1, 2], 'payment': [750.0, 625.0], 'interest': [250.0, 125.0],
     'repayment': [500.0, 500.0], 'balance': [500.0, 0.0]}
    """
    if not isinstance(loan, Loan) or loan.term not in range(1, MAX_PAYMENTS + 1):
        raise SymactError(
            f"a schedule needs a loan over 1 to {MAX_PAYMENTS} whole years, not {loan}"
        )
    years = list(range(1, int(loan.term) + 1))
    payments = lambdify(k, loan_payment(loan, k), basis)(years)
    balances = lambdify(k, loan_balance(loan, k), basis)([0, *years])
    interest = lambdify((), i, basis)() * balances[:-1]
    columns = (payments, interest, payments - interest, balances[1:])
    names = ("payment", "interest", "repayment", "balance")
    return {"year": years} | {name: c.tolist() for name, c in zip(names, columns, strict=True)}
