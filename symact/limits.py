"""Limits of size and time.

The time limit is cooperative: every loop that can run long calls `tick`. That needs no signal
and no second process, so it works in any thread and on any platform.
"""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from symact.errors import LimitError, SymactError, TimeLimitError

MAX_LENGTH = 4000  # characters in a formula
MAX_NAME = 60  # characters in the name of a state
MAX_NESTING = 30  # brackets, calls and powers inside one another
MAX_DIGITS = 1000  # digits in an exact number
MAX_EXPONENT = 10_000  # a number written as an exponent
MAX_DERIVATIVE = 8  # order of a derivative
MAX_TERMS = 1_000_000  # terms added numerically in one sum
MAX_POLYNOMIAL = 20_000  # terms in a normal form
MAX_CASES = 200  # cases in one proof
MAX_LEMMAS = 200  # of a user's own, for one derivation
MAX_PRECISION = 1000  # digits asked of `evaluate`
MAX_EXACT_ROWS = 10_000  # distinct rows that one call of compiled code may compute exactly
MAX_COLUMN_TERMS = 64  # into which one payment of a derived formula may expand
MAX_DATES_A_YEAR = 366  # in a commutation column
MAX_EXPORT_CELLS = 2_000_000  # formulas in an exported workbook
MAX_EXPORT_ROWS = 100_000
MAX_PAYMENTS = 5000  # in a schedule, or a cash flow whose yields are sought
MAX_STATES = 40  # in a multi-state model
MAX_ODE_STEPS = 5000  # in the solution of a differential equation
MAX_YEARS = 100_000  # for which payments without end are followed
MAX_AGE = 5000  # in a table, or under a formula for q
SEARCHED_AGES = 200  # for the first q of a formula that reaches 1
MAX_TABLE_ROWS = 2000
MAX_FILE_BYTES = 200_000_000
MAX_LINE_LENGTH = 10_000_000  # characters in a line of a file
MAX_TABLE_BYTES = 50_000_000  # in a file of mortality tables
MAX_TABLE_AGE = 200  # a larger number in such a file is no age
MAX_SHEET_CELLS = 5_000_000  # in a sheet of such a file
MAX_UNPACKED_BYTES = 1_000_000_000  # in a workbook
MAX_WORKBOOK_CELLS = 30_000_000  # in the rectangle that a sheet of a workbook spans
MAX_ROW_GROUPS = 10_000  # combinations of tables and texts that rows choose
MAX_TOTALS = 1_000_000  # groups of rows with totals of their own
MAX_RANGE_POINTS = 1_000_000  # combinations of the ranges of --at
CHECK_SECONDS = 10.0
LINK_SECONDS = 60.0  # for a claim in a derivation or a chapter: a busy machine must not fail it
DERIVE_SECONDS = 120.0  # for all the equations of a multi-state model on one subject
CHAIN_SECONDS = 8.0  # for the search for one derivation
DOUBT_SECONDS = 2.0  # for a counterexample to what a method of proof concludes
NOTES_CHAIN_SECONDS = 3.0  # the same, for the steps of a link that an author has made in one
REPAIR_SECONDS = 3.0
FINDING_SECONDS = 30.0  # for `express`, `solve`, `simplify` and their like
EVALUATE_SECONDS = 60.0
COMPILE_SECONDS = 5.0  # to derive and prove the commutation columns of a formula
TEX_SECONDS = 600

_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Make `tick` raise after `seconds`, or sooner if an enclosing limit ends first."""
    if not isinstance(seconds, int | float) or not seconds > 0:
        raise SymactError(f"the time limit must be a number of seconds above 0, not {seconds!r}")
    token = _deadline.set(min(_deadline.get(), time.monotonic() + seconds))
    try:
        yield
    finally:
        _deadline.reset(token)


@contextmanager
def within_nesting() -> Iterator[None]:
    """Formulas built in Python, or by a definition that uses itself, pass no parser."""
    try:
        yield
    except RecursionError:
        raise LimitError("the formula is nested too deeply") from None


def tick() -> None:
    if time.monotonic() > _deadline.get():
        raise TimeLimitError("the time limit ran out")
