"""The multi-state model as users meet it."""

from symact.models.markov.continuous.diagram import svg, tikz
from symact.models.markov.continuous.intensities import Intensities
from symact.models.markov.continuous.results import about_model
from symact.models.markov.results import Results


class MultiState(Intensities):
    """A Markov process: a mapping from pairs of states to intensities, and a force of interest.

    An intensity is a number, a law, a formula in the attained age x, or one in the time t since
    issue, beside which x is the `age` at issue. A plain list of pairs leaves them unspecified.
    Interest is that of the basis, unless `delta` or `i` gives a formula in t. Symbols print the
    states by their numbers, from 0, and with the `mark` "bar" or "star".

    >>> from symact import evaluate, transition
    >>> model = MultiState({("well", "ill"): 0.02, ("ill", "well"): 0.1, ("ill", "dead"): 0.05})
    >>> round(evaluate(transition(model, "well", "ill", 0, 10)), 6)
    0.094632
    """

    def derive(self, subject: str) -> Results:
        """Checked derivations: "forward", "backward", "rows" or "occupancy".

        >>> MultiState([("alive", "dead")]).derive("occupancy")[0]
        p...(s, t) = exp(−(∫_s^t μ⁰¹(u) du))...
        """
        return about_model(self, subject)

    def tikz(self) -> str:
        r"""The state diagram, for LaTeX with the package tikz. Jupyter shows it by itself.

        >>> MultiState([("alive", "dead")]).tikz().splitlines()[-1]
        '\\end{tikzpicture}'
        """
        return tikz(self)

    def _repr_svg_(self) -> str:
        return svg(self)

    def _repr_latex_(self) -> None:
        return None
