"""Every lemma is true, and follows from the definitions and the lemmas before it."""

import re

import pytest
from corpus import PATIENT

from symact import check
from symact.deriving.deriver import as_written
from symact.deriving.lemmas.library import ASSUMPTIONS, LIBRARY
from symact.deriving.lemmas.rules import in_text
from symact.deriving.search.chains import Task, chains_for


def proved(statement, given):
    verdict = check(statement, given=given or (), timeout=PATIENT)
    assert verdict, verdict
    return verdict


def named(lemma):
    return f"{lemma.name}: {lemma.statement[:40]}"


@pytest.mark.parametrize("lemma", ASSUMPTIONS + LIBRARY, ids=named)
def test_it_is_proved(lemma):
    proved(in_text(lemma), lemma.given)


@pytest.mark.parametrize(
    "lemma", [each for each in LIBRARY if re.search(r"\bw\b", each.statement)][::6], ids=named
)
def test_it_holds_for_a_joint_life(lemma):
    older = re.sub(r"\bw \+ (\w+)", r"joint(x + \1, y + \1)", in_text(lemma))
    proved(re.sub(r"\bw\b", "joint(x, y)", older), lemma.given)


def derivable(place):
    marks = [pytest.mark.slow] if place % 25 else []
    return pytest.param(place, id=named(LIBRARY[place]), marks=marks)


@pytest.mark.slow
@pytest.mark.parametrize("place", [derivable(place) for place in range(len(LIBRARY))])
def test_it_follows_from_earlier_ones(place):
    lemma = LIBRARY[place]
    claim = as_written(proved(in_text(lemma), lemma.given))
    cases = chains_for(Task(claim, LIBRARY[:place]))
    assert cases
    cited = {each.lemma for case in cases for link in case.links for each in link.rewrites}
    assert cited <= {None, *ASSUMPTIONS, *LIBRARY[:place]}
