"""What `P`, `V` and their like ask of a model."""

from typing import Annotated, Any

from sympy import Basic, Expr, S
from sympy.logic.boolalg import Boolean

from symact.errors import SymactError
from symact.notation.glyph import Glyph
from symact.notation.named import ABSENT, Named, instance_of


class Valuer:
    """The formulas of a model. Each takes the symbol that asks, with its `t`, `state` and `rate`.

    A symbol refuses a model that leaves its method out.
    """

    def premium(self, at: Any) -> Expr:
        raise NotImplementedError

    def reserve(self, at: Any) -> Expr:
        raise NotImplementedError

    def retrospective_reserve(self, at: Any) -> Expr:
        raise NotImplementedError

    def loss_variance(self, at: Any) -> Expr:
        raise NotImplementedError

    def sum_at_risk(self, at: Any) -> Expr:
        raise NotImplementedError

    def risk_premium(self, at: Any) -> Expr:
        raise NotImplementedError

    def savings_premium(self, at: Any) -> Expr:
        raise NotImplementedError


class Valuable(Named, Valuer, abstract=True):
    """A model with a premium and a reserve. It declares its fields, and answers `P` and `V`.

    The methods are `premium`, `reserve`, `retrospective_reserve`, `loss_variance`, `sum_at_risk`,
    `risk_premium` and `savings_premium`. `durations` says where they are defined.

    >>> from symact import P, check, v
    >>> from symact.notation.named import Duration
    >>> class zero_coupon(Valuable):
    ...     term: Duration
    ...
    ...     def premium(self, at):
    ...         return (1 + at.rate) ** -self.term
    >>> check(P(zero_coupon(10)), v**10).verdict
    'proved'
    """

    @property
    def definitions(self) -> Valuer:
        return self

    @property
    def computations(self) -> Valuer | None:
        """Other formulas for the evaluators, if the definitions have to be solved."""
        return None

    @property
    def issue(self) -> Expr:
        return S.Zero

    def located(self, values: dict[str, Any]) -> dict[str, Any]:
        """The arguments of a symbol, with the state and the rate as this model has them."""
        for key in ("state", "to"):
            if values.get(key) is not None and values[key] is not ABSENT:
                raise SymactError(
                    f"only a Policy has states; {key}={values[key]} is of no use here"
                )
        return values

    def durations(self, t: Expr) -> list[Boolean]:
        """The conditions on the duration of a reserve."""
        return []

    def in_force(self, t: Expr) -> list[Boolean]:
        """What a prospective value at t needs besides."""
        return []

    def period(self, at: Any) -> list[Boolean]:
        """What a symbol about the period from `at.t` needs besides."""
        return []

    def continuous_at(self, t: Expr) -> list[Basic]:
        """What a derivative of the reserve needs besides."""
        return []

    def glyph(self, at: Any, letter: str, mark: str = "") -> Glyph:
        times = (at.t,) if "t" in at.kinds else ()
        return Glyph(letter, sup=(mark,) if mark else (), left_sub=times, inside=(self,))

    def explicit(self, at: Any) -> Expr | None:
        """A closed form of the premium or the reserve that integration would not find."""
        return None

    def folded(self, at: Any) -> Any:
        """How a proof may keep a premium or a reserve as one unknown; see `Foldable`."""
        return None

    def reserve_derivative(self, at: Any) -> Expr | None:
        return None

    def without_premiums(self) -> "Valuable":
        raise SymactError(f"{type(self).__name__} does not say what its benefits alone are")


AnyValuable = Annotated[
    Any, instance_of(Valuable, "a contract, such as whole_life(x), or a Policy")
]
