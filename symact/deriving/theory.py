"""Named premises about unspecified functions, and the theorems that follow from them."""

from collections.abc import Mapping
from typing import Any, ClassVar

from symact.deriving.derivation import Derivation
from symact.proof.checking import read_given


class Theory:
    """Each premise holds for all values of the `variables` that meet its conditions.

    `changed` puts other premises in the place of some, to see what the theorems need.
    """

    functions: ClassVar[str]  # as in "function(F, C)"
    variables: ClassVar[str]
    premises: ClassVar[Mapping[str, str]] = {}

    def __init__(self, **changed: str) -> None:
        self._stated = {**self.premises, **changed}
        self._assumed: dict[str, Derivation] = {}

    def premise(self, name: str, **at: Any) -> Derivation:
        if name not in self._assumed:
            stated = self._stated[name]
            found = Derivation.assume(stated, for_all=self.variables, given=self.functions)
            found._functions |= read_given(self.functions)[1]
            self._assumed[name] = found
        return self._assumed[name].at(**at) if at else self._assumed[name]
