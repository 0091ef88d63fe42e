"""A Sphinx extension for checked formulas: add "symact.sphinx" to `extensions`.

Whatever is not proved is reported as an error at its line, and is not shown.
"""

import re
from collections.abc import Sequence
from typing import Any

from docutils import nodes
from docutils.parsers.rst import directives
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective, SphinxRole

from symact import __version__
from symact.deriving.derivation import Derivation
from symact.errors import SymactError
from symact.publish import working
from symact.publish.blocks import Code, Display, Piece, Reference
from symact.publish.layout import Typesetter
from symact.publish.markdown import MarkdownWriter, aligned
from symact.publish.numbering import Numbering
from symact.publish.prose import prose, proved
from symact.publish.provisos import Provisos
from symact.syntax.latex import NotationPrinter

_LINK = re.compile(r"(=+|[<>]=?)([^#]*)#?(.*)")
_LOGGER = logging.getLogger(__name__)


def _inline(part: Any) -> nodes.Node:
    if isinstance(part, Reference):
        raise SymactError(f"[[{part.labels[0]}]] refers to no label; use Sphinx's own references")
    if isinstance(part, str | Code):
        return nodes.Text(part) if isinstance(part, str) else nodes.literal(text=part.text)
    return nodes.math(text=NotationPrinter().show(part))


def _provisos(conditions: tuple[Any, ...], premises: tuple[str, ...]) -> Sequence[Piece]:
    return Provisos(conditions, premises).beyond(Provisos()).sentence()


class _Checked(SphinxDirective):
    has_content = True

    def pieces(self, lines: list[str]) -> Sequence[Piece]:
        raise NotImplementedError

    def run(self) -> list[nodes.Node]:
        self.assert_has_content()
        typeset, writer = Typesetter(NotationPrinter), MarkdownWriter(Numbering([], False))
        found: list[nodes.Node] = []
        try:
            for piece in self.pieces([line.strip() for line in self.content if line.strip()]):
                if isinstance(piece, Display):
                    body = aligned(writer.rows(typeset.lines(piece)))
                    found.append(
                        nodes.math_block(
                            body,
                            body,
                            docname=self.env.docname,
                            number=None,
                            label=None,
                            nowrap=False,
                        )
                    )
                elif isinstance(piece, tuple):
                    found.append(nodes.paragraph("", "", *map(_inline, piece)))
        except SymactError as error:
            _LOGGER.error("symact: %s", error, location=self.get_location())
            return []
        return found


class ClaimDirective(_Checked):
    """One claim a line. With the option `steps`, each is followed by its derivation."""

    option_spec = {"steps": directives.flag}

    def pieces(self, lines: list[str]) -> Sequence[Piece]:
        found: list[Piece] = []
        for verdict in map(proved, lines):
            found.append(working.chain(verdict._statement))
            found += _provisos(verdict.conditions, verdict.premises)
            found += working.automatic(verdict) if "steps" in self.options else ()
        return found


class DerivationDirective(_Checked):
    """A formula, then lines such as `= next  # reason` or `<= next`. `given` has conditions."""

    option_spec = {"given": directives.unchanged_required}

    def pieces(self, lines: list[str]) -> Sequence[Piece]:
        links = [found for line in lines[1:] if (found := _LINK.match(line))]
        if not links or len(links) < len(lines) - 1:
            raise SymactError("a derivation is a formula, and then lines that begin with =, < or >")
        chain = Derivation(lines[0], given=self.options.get("given", ()))
        for sign, formula, reason in (link.groups() for link in links):
            chain = chain._typed("==" if sign[0] == "=" else sign, formula, reason.strip())
        return [*working.derived(chain), *_provisos(chain.conditions, chain.premises)]


class FormulaRole(SphinxRole):
    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        try:
            return [_inline(part) for part in prose(f"`{self.text}`")], []
        except SymactError as error:
            _LOGGER.error("symact: %s", error, location=self.get_location())
            return [], []


def setup(app: Any) -> dict[str, Any]:
    app.add_directive("symact-claim", ClaimDirective)
    app.add_directive("symact-derivation", DerivationDirective)
    app.add_role("symact", FormulaRole())
    return {"version": __version__, "parallel_read_safe": True, "parallel_write_safe": True}
