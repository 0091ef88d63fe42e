"""Named premises about unspecified functions, and the theorems that follow from them."""

from collections.abc import Mapping
from copy import copy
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

    def theorem(self, name: str) -> Derivation:
        """The attribute of that name, with its premises in the order in which they are stated."""
        found: Derivation = copy(getattr(self, name))
        used = (self._assumed[each] for each in self._stated if each in self._assumed)
        stated = [a for premise in used for a in premise._assumed if a in found._assumed]
        found._assumed = tuple(dict.fromkeys([*stated, *found._assumed]))
        return found

    def premise(self, name: str, **at: Any) -> Derivation:
        if name not in self._assumed:
            stated = self._stated[name]
            found = Derivation.assume(stated, for_all=self.variables, given=self.functions)
            found._functions |= read_given(self.functions)[1]
            self._assumed[name] = found
        return self._assumed[name].at(**at) if at else self._assumed[name]
