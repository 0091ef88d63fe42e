"""One link of a document, with all that its verdict depends on, and that verdict."""

from dataclasses import dataclass, field

from sympy import Basic, Expr, S

from symact.formats.latex.causes import Cause, Doubt
from symact.notation.claims import Claim
from symact.proof.counterexample import Counterexample
from symact.proof.verdict import Verdict

# Among the named assumptions, beside those that have a name in the language:
IN_GENERAL = "none"  # the text says that there is none
LIFELONG = "ConstantForce"  # one force at all ages, and not only within each year
NO_INTEREST = "no_interest"

Conditions = tuple[Basic, ...]


@dataclass(frozen=True)
class Fact:
    """A value that an example gives or finds. It may be off by `rounding`."""

    left: Expr
    value: Expr
    rounding: Expr = S.Zero
    is_given: bool = False  # whether its sentence supposes it


@dataclass(frozen=True)
class Figures:
    """The numbers of a link in a worked example."""

    units: tuple[Expr, Expr] = (S.Zero, S.Zero)  # of the last digit, for a side that is one numeral
    nudged: tuple[tuple[Expr, Expr], ...] = ()  # the sides with one rounded numeral at its largest
    has_decimals: bool = False
    has_percent: bool = False
    facts: tuple[Fact, ...] = ()  # earlier in its example
    is_given: bool = False
    is_unsettled: bool = False  # whether the text may have changed the givens


@dataclass(frozen=True)
class Reading:
    claim: Claim
    words: str = ""  # what was taken for what


@dataclass(frozen=True)
class Link:
    """Two sides and a relation, with what the document says around them."""

    claim: Claim  # with the conditions of hints
    words: str = ""  # what was taken for what
    others: tuple[Reading, ...] = ()  # less likely readings, each of which can prove it
    stated: Conditions = ()  # in the same formula
    nearby: Conditions = ()  # in the prose around it
    role: str = ""  # what the text calls it, if that is no identity
    doubt: Doubt | None = None  # why it cannot be refuted
    named: tuple[str, ...] = ()  # the assumptions that hold in its sentence or section
    mentioned: tuple[str, ...] = ()  # those that its section only speaks of
    known: tuple[str, ...] = ()  # the parameters of the author's definitions
    is_approximate: bool = False  # by its sign
    may_be_approximate: bool = False  # by its sentence, or an earlier sign of its chain
    is_limit: bool = False  # whether its sentence speaks of large values
    is_opaque: bool = False  # whether a symbol that is not read stands for anything
    has_contract: bool = False  # whether the contract comes from the prose
    is_defined: bool = False  # whether it uses one of the author's definitions
    figures: Figures = Figures()


@dataclass(frozen=True)
class Judgement:
    verdict: str  # proved, approximate, refuted, undecided, unread or skipped
    reason: str = ""
    needs: Conditions = ()
    cause: Cause | None = None  # of an unread link
    is_stated: bool = False  # whether the text states what it needs
    checked: Verdict | None = field(default=None, compare=False)
    counterexample: Counterexample | None = field(default=None, compare=False)  # without `checked`
    value: str = ""  # the numeral that would make a worked example right

    @classmethod
    def unread(cls, doubt: Doubt) -> "Judgement":
        return cls("unread", doubt.reason, cause=doubt.cause)
