"""A local Sphinx extension that writes the pages under generated/."""

import inspect
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import symact
from symact import Quantity, SymactError, latex, parse, text, write_notes
from symact.publish.loading import BOOK_TITLE, bundled, load

STAND_INS = {"w": "x", "c": "endowment(x, n)", "loan": "annuity_loan(n)"}


def examples(name: str, word: Any) -> Iterator[Any]:
    """The symbol with its required arguments, and then with each usual optional one."""
    if getattr(word, "examples", ()):
        yield from map(parse, word.examples)
        return
    parameters = inspect.signature(word).parameters
    required = [key for key, p in parameters.items() if _is_needed(key, p)]
    optional = [key for key in ("n", "t", "m") if key in parameters and key not in required]
    for chosen in dict.fromkeys([(), tuple(optional)]):
        arguments = [*(STAND_INS.get(key, key) for key in required), *(f"{k}={k}" for k in chosen)]
        yield parse(f"{name}({', '.join(arguments)})")


def _is_needed(key: str, parameter: inspect.Parameter) -> bool:
    return parameter.default is parameter.empty or (parameter.default is None and key in ("n", "t"))


def subject_page(name: str) -> str:
    options = ["members", "imported-members", "no-inherited-members"]
    directive = [f".. automodule:: symact.{name}", *(f"   :{option}:" for option in options)]
    return "\n".join([f"# symact.{name}", "", "```{eval-rst}", *directive, "```", ""])


def notation_rows() -> Iterator[str]:
    for name in sorted(symact.__all__, key=str.lower):
        word = getattr(symact, name)
        is_symbol = isinstance(word, type) and issubclass(word, Quantity) and word is not Quantity
        if is_symbol or (callable(word) and "bar" in name):
            try:
                found = list(examples(name, word))
            except SymactError as error:
                raise SymactError(f"no example of {name}: {error}") from None
            meaning = (word.__doc__ or "").strip().split("\n\n")[0]
            formulas = (latex(each).replace("|", r"\vert ").strip() for each in found)
            cells = [
                "<br>".join(f"`{text(each)}`" for each in found),
                "<br>".join(f"{{math}}`{formula}`" for formula in formulas),
                " ".join(meaning.split()).replace("*", r"\*"),
            ]
            yield f"| {' | '.join(cells)} |"


def generate(app: Any) -> None:
    folder = Path(app.srcdir) / "generated"
    folder.mkdir(exist_ok=True)
    head = ["# Notation", "", "| text | notation | meaning |", "| --- | --- | --- |"]
    (folder / "notation.md").write_text("\n".join([*head, *notation_rows(), ""]), encoding="utf-8")
    for name in symact._SUBJECTS:
        (folder / f"{name}.md").write_text(subject_page(name), encoding="utf-8")
    chapters = [chapter for path in bundled().values() for chapter in load(path)]
    write_notes(chapters, folder / "book.md", title=BOOK_TITLE)


def setup(app: Any) -> dict[str, Any]:
    app.connect("builder-inited", generate)
    return {"parallel_read_safe": True}
