"""A route: the lines that rewrites make of one side of a claim."""

from dataclasses import dataclass

from sympy import Expr

from symact.deriving.lines import size
from symact.deriving.rewrite import Rewrite

MOST_USES = 3  # instances of lemmas in one link
LINK = 9.0  # what one more link is worth, in the size of lines


@dataclass(frozen=True)
class Stage:
    """Rewrites with one reason, applied at once, and the line that they give."""

    rewrites: tuple[Rewrite, ...]
    line: Expr


@dataclass(frozen=True)
class Route:
    start: Expr
    stages: tuple[Stage, ...] = ()

    @property
    def line(self) -> Expr:
        return self.stages[-1].line if self.stages else self.start

    @property
    def before(self) -> Expr:
        """The last line but one."""
        return self.stages[-2].line if self.stages[1:] else self.start

    @property
    def cost(self) -> float:
        return sum(LINK + size(stage.line) + len(stage.rewrites) - 1 for stage in self.stages)

    def then(self, rewrite: Rewrite) -> "Route":
        line = rewrite(self.line)
        if line is self.line:
            return self
        if self._joins(rewrite):
            *earlier, last = self.stages
            return Route(self.start, (*earlier, Stage((*last.rewrites, rewrite), line)))
        return Route(self.start, (*self.stages, Stage((rewrite,), line)))

    def _joins(self, rewrite: Rewrite) -> bool:
        if not self.stages:
            return False
        last = self.stages[-1].rewrites
        if sum(each.instance is not None for each in (*last, rewrite)) > MOST_USES:
            return False
        return last[0].reason == rewrite.reason and rewrite(self.before) is not self.before
