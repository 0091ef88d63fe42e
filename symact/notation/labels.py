"""The names that users give to states and causes. In the text language they stand in quotes."""

from numbers import Integral
from typing import Annotated, Any

from sympy import Atom, Basic, Integer

from symact.errors import SymactError
from symact.limits import MAX_NAME
from symact.notation.named import Kind


class Label(Atom):
    """Made from text, a whole number or a bare variable: "dead", 2 or dead."""

    name: str

    def __new__(cls, value: Any) -> Any:
        if isinstance(value, Label):
            return value
        if isinstance(value, Integral | Integer) and not isinstance(value, bool):
            value = str(value)
        name = value.name if getattr(value, "is_symbol", False) else value
        if not isinstance(name, str) or not 0 < len(name) <= MAX_NAME or not name.isprintable():
            raise SymactError(f"a name has 1 to {MAX_NAME} printable characters, unlike {value!r}")
        if set(name) & set("\"'#`"):
            raise SymactError(f"a name may hold no quote and no #, unlike {name!r}")
        made = Basic.__new__(cls)
        made.name = name
        return made

    def __getnewargs__(self) -> tuple[str]:
        return (self.name,)

    def _hashable_content(self) -> tuple[str]:
        return (self.name,)

    def _sympystr(self, printer: Any) -> str:
        plain = self.name.isascii() and self.name.isdigit() and str(int(self.name)) == self.name
        return self.name if plain else f'"{self.name}"'


Name = Annotated[Any, Kind("a name", lambda value: isinstance(value, Label), read=Label)]
