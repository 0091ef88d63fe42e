"""The conditions and premises of a result in words, less those that are stated already."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from sympy import Basic, Ge, Gt, Le, Lt

from symact.algebra.rules import Premise
from symact.basis.modifications import age_rated, extra_force, force_multiple, q_multiple
from symact.basis.select import SelectLaw
from symact.deriving.conditions import Conditions, pruned
from symact.deriving.premises import Assumption
from symact.notation.claims import Claim
from symact.notation.conditions import FractionalAge, Law, select_period, whole
from symact.notation.named import ABSENT
from symact.publish.blocks import Prose
from symact.syntax.text import as_typed
from symact.syntax.written import written

_FRACTIONAL = {
    "udd": "deaths are uniform within each year of age",
    "constant_force": "the force of mortality is constant within each year of age",
    "balducci": "Balducci's assumption holds",
    "king_karup": "survivors follow King and Karup's cubic",
}
_LAWS = {
    "sult": "the Standard Ultimate Life Table",
    "ilt": "the Illustrative Life Table",
    "sssm": "the Standard Select Survival Model",
    "ConstantForce": "a constant force",
    "DeMoivre": "De Moivre's law",
    "MakehamSecond": "Makeham's second law",
    "GompertzMakeham": "a Gompertz–Makeham law",
    "HeligmanPollard": "Heligman and Pollard's law",
    "HeligmanPollardOdds": "Heligman and Pollard's law for the odds",
    "CustomLaw": "the given law",
}
_CHANGES: dict[type, tuple[str, str]] = {
    age_rated: (", with ", " years added to each age"),
    extra_force: (", with ", " added to the force"),
    force_multiple: (", with the force multiplied by ", ""),
    q_multiple: (", with each death rate multiplied by ", ""),
}
_MARKOV = "the process is Markov"
_IN_NOTES = dict.fromkeys([Premise.MARKOV.value, Premise.INTENSITIES.value], _MARKOV)
PREMISES = {
    "moments": Premise.MOMENTS.value,
    "convergence": Premise.CONVERGENCE.value,
    "smooth": Premise.SMOOTH_FUNCTIONS.value,
    "markov": _MARKOV,
    "finite_force": Premise.FINITE_FORCE.value,
    "no_kink": Premise.NO_KINK.value,
    "no_certain_death": Premise.NO_CERTAIN_DEATH.value,
}


@dataclass(frozen=True)
class Provisos:
    """What a result rests on, or what a chapter has stated for all its results."""

    conditions: Conditions = ()
    premises: tuple[str, ...] = ()
    assumed: tuple[Assumption, ...] = ()

    def __or__(self, other: "Provisos") -> "Provisos":
        return Provisos(
            tuple(dict.fromkeys([*self.conditions, *other.conditions])),
            tuple(dict.fromkeys([*self.premises, *other.premises])),
            tuple(dict.fromkeys([*self.assumed, *other.assumed])),
        )

    def __and__(self, other: "Provisos") -> "Provisos":
        return Provisos(
            tuple(each for each in self.conditions if each in other.conditions),
            tuple(each for each in self.premises if each in other.premises),
            tuple(each for each in self.assumed if each in other.assumed),
        )

    def __sub__(self, other: "Provisos") -> "Provisos":
        return Provisos(
            tuple(each for each in self.conditions if each not in other.conditions),
            tuple(each for each in self.premises if each not in other.premises),
            tuple(each for each in self.assumed if each not in other.assumed),
        )

    @property
    def is_short(self) -> bool:
        """Whether it is only a range or two, which can stand beside a formula."""
        is_plain = all(each.is_Relational for each in self.conditions)
        return (
            is_plain and not (self.premises or self.assumed) and len(chained(self.conditions)) < 3
        )

    def beyond(self, standing: "Provisos") -> "Provisos":
        """Without what the standing assumptions or the other conditions imply."""
        own = [c for c in self.conditions if c not in standing.conditions]
        # That ages are whole under such an assumption is worth saying.
        fractional = [c for c in own if isinstance(c, FractionalAge)]
        known = (c for c in standing.conditions if not isinstance(c, Law | FractionalAge))
        laws = [c for c in self.conditions if isinstance(c, Law) and c not in own]
        kept = pruned((c for c in own if c not in fractional), [*laws, *known])
        premises = dict.fromkeys(_IN_NOTES.get(each, each) for each in self.premises)
        return Provisos(
            (*fractional, *kept),
            tuple(each for each in premises if each not in standing.premises),
            tuple(each for each in self.assumed if each not in standing.assumed),
        )

    def in_words(self) -> Prose:
        items = [*_conditions(self.conditions), *map(_assumed, self.assumed)]
        return listed([*items, *((premise,) for premise in self.premises)])

    def sentence(self) -> tuple[Prose, ...]:
        """It stands under a result."""
        words = self.in_words()
        return (("provided that ", *words, "."),) if words else ()


def listed(items: Iterable[Prose]) -> Prose:
    items = list(items)
    found: Prose = ()
    for place, item in enumerate(items):
        found += (*(() if not place else (" and " if place == len(items) - 1 else ", ",)), *item)
    return found


def law_in_words(law: Basic) -> Prose:
    if as_typed(law) in _LAWS:
        return (_LAWS[as_typed(law)],)
    if type(law) in _CHANGES:
        before, after = _CHANGES[type(law)]
        return (*law_in_words(law.args[0]), before, law.call()[1][-1], after)
    if isinstance(law, SelectLaw):
        return (*law_in_words(law.model), ", with a select period of ", law.period, " years")
    name, positional, keywords = law.call()
    values = [each for each in (*positional, *keywords.values()) if each is not ABSENT]
    if "Table" in name or not all(getattr(each, "is_commutative", False) for each in values):
        return ("the given table" if "Table" in name else "the given law",)
    link = " " if name == "ConstantForce" else f" with the parameter{'s' * (len(values) > 1)} "
    parameters = (link, *listed((each,) for each in values)) if values else ()
    return (_LAWS.get(name, f"{name}'s law"), *parameters)


def _conditions(conditions: Conditions) -> Iterator[Prose]:
    for condition in conditions:
        if isinstance(condition, FractionalAge):
            yield (_FRACTIONAL.get(condition.name, condition.name),)
        elif isinstance(condition, select_period):
            yield ("the select period is ", condition.select_period)
        elif isinstance(condition, Law):
            yield ("mortality follows ", *law_in_words(condition))
    rest = [c for c in conditions if not isinstance(c, FractionalAge | Law | whole)]
    yield from ((relation,) for relation in chained(rest))
    if wholes := [condition.args for condition in conditions if isinstance(condition, whole)]:
        yield (*listed(wholes), " are whole" if len(wholes) > 1 else " is whole")


def chained(relations: Iterable[Basic]) -> list[Basic | Claim]:
    """1 ≤ j and j ≤ m become 1 ≤ j ≤ m."""
    found: list[Basic | Claim] = []
    alone: dict[int, Basic] = {}
    for relation in relations:
        if not isinstance(relation, Le | Lt | Ge | Gt):
            found.append(relation)
            continue
        sign = "<" if isinstance(relation, Lt | Gt) else "<="
        link = Claim((relation.lts, relation.gts), (sign,))
        for place, chain in enumerate(found):
            if isinstance(chain, Claim) and (both := _joined(chain, link) or _joined(link, chain)):
                found[place] = both
                alone.pop(place, None)
                break
        else:
            alone[len(found)] = relation
            found.append(link)
    return [alone.get(place, each) for place, each in enumerate(found)]


def _joined(first: Claim, second: Claim) -> Claim | None:
    if first.sides[-1] != second.sides[0] or not first.sides[-1].free_symbols:
        return None
    return Claim((*first.sides, *second.sides[1:]), (*first.relations, *second.relations))


def scope(premise: Assumption, standing: Provisos) -> Prose:
    """The conditions under which a premise holds."""
    return Provisos(premise.conditions).beyond(standing).in_words()


def premise_of(premise: Assumption) -> Claim:
    sides = premise.written or (written(premise.left), written(premise.right))
    return Claim(sides, (premise.relation,))


def _assumed(premise: Assumption) -> Prose:
    found: Prose = (premise_of(premise),)
    found += (" for all ", *listed((v,) for v in premise.general)) if premise.general else ()
    where = scope(premise, Provisos())
    return (*found, " (where ", *where, ")") if where else found
