"""Claims with one token changed, and a judge of them that uses nothing of the prover."""

import random
import re
from fractions import Fraction

from corpus import PATIENT

from symact import (
    Basis,
    ConstantForce,
    DeMoivre,
    Gompertz,
    LifeTable,
    SymactError,
    evaluate,
    udd,
)
from symact.algebra.outcomes import Stuck
from symact.limits import time_limit
from symact.notation.claims import Hypotheses
from symact.notation.variables import AGES, WHOLE
from symact.numeric.evaluation import Setting, read
from symact.proof.checking import read_claim
from symact.proof.domain import Domain
from symact.proof.prover import Link, Settled, prove

SWAPS = {
    "+": ["-"], "-": ["+"], "*": ["/"], "/": ["*"], "<": ["<=", ">"], ">": ["<"],
    "<=": ["<", ">="], ">=": [">", "<="],
    "0": ["1"], "1": ["0", "2"], "2": ["1", "3"], "oo": ["n"],
    "n": ["(n + 1)", "(n - 1)"], "k": ["(k + 1)"], "t": ["(t + 1)", "s"], "h": ["(h + 1)", "n"],
    "x": ["(x + 1)", "y"], "y": ["x"], "s": ["t"], "m": ["(m + 1)"],
    "i": ["d", "delta"], "d": ["i", "v"], "v": ["d"], "delta": ["i"],
    "adue": ["aimm", "abar"], "aimm": ["adue"], "abar": ["adue"],
    "Iadue": ["Iaimm"], "Iaimm": ["Iadue"],
    "sdue": ["simm"], "simm": ["sdue"], "A": ["Abar"], "Abar": ["A"], "A_term": ["A_endow"],
    "A_endow": ["A_term"], "p": ["q"], "q": ["p"], "term": ["endowment"], "endowment": ["term"],
    "joint": ["last"], "last": ["joint"], "i_m": ["d_m"], "d_m": ["i_m"], "V": ["V_retro"],
    "e_complete": ["e_curtate"], "e_curtate": ["e_complete"], "q_first": ["q_second"],
    "udd": ["balducci", "constant_force"], "balducci": ["udd"], "constant_force": ["udd"],
}  # fmt: skip


def mutants_of(claim):
    for token in re.finditer(r"\w+|[<>]=?|[-+*/]", claim):
        for other in SWAPS.get(token.group(), ()):
            yield claim[: token.start()] + other + claim[token.end() :]
    formula, _, given = claim.partition(" given ")
    conditions = re.split(r", (?![^(]*\))", given) if given else []
    for dropped in conditions:
        kept = [condition for condition in conditions if condition != dropped]
        yield f"{formula} given {', '.join(kept)}" if kept else formula


def sample(claims, count, seed):
    found = sorted({mutant for claim in claims for mutant in mutants_of(claim)})
    return random.Random(seed).sample(found, min(count, len(found)))


def proof_of(mutant):
    """The claim and its domain, if the symbolic prover alone accepts it; `check` asks more."""
    try:
        with time_limit(PATIENT):
            claim = read_claim(mutant)
            domain = Domain.of(claim.sides, Hypotheses.of(claim.given))
            proofs = [prove(Link(*link), domain) for link in claim.links()]
    except (SymactError, Stuck):
        return None
    live = all(any(isinstance(found, Settled) for _, found in proof) for proof in proofs)
    return (claim, domain) if live else None


TABLE = LifeTable(q=(0.3, 0.05, 0.4, 0.15, 0.02, 0.5, 0.25, 0.7, 0.35, 1))


def _value(name, generator):
    if name in WHOLE:
        return generator.choice([0, 1, 1, 2, 3, 4])
    if name in AGES | {"t", "s", "u"}:
        return generator.choice([0, 1, 1, 2, 3, Fraction(1, 4), Fraction(3, 5), Fraction(7, 4)])
    special = {"i": [0.07, 0.3], "omega": [6, 7.5], "c": [1.6, 2]}
    return generator.choice(special.get(name, [0.3, 0.6, 1, 2]))


def _model(hypotheses, generator):
    if hypotheses.law is not None:
        return hypotheses.law
    endless = [Gompertz(0.08, 1.7), Gompertz(0.2, 1.4)]
    if hypotheses.fractional is None:
        return generator.choice([TABLE, DeMoivre(9, 2), ConstantForce(0.8), *endless])
    return generator.choice([TABLE, *endless] if hypotheses.fractional == udd else endless)


def points(domain, conditions=(), seed=0, draws=600):
    """Random bases and points, kept if they meet the conditions of the domain and these too."""
    generator, hypotheses = random.Random(seed), domain.hypotheses
    symbols = sorted(domain.regions[0].values, key=str)
    for _ in range(draws):
        at = {symbol: read(_value(symbol.name, generator)) for symbol in symbols}
        try:
            setting = Setting(Basis(), at)
            if all(setting.rough(c, 30) for c in (*domain.conditions, *conditions)):
                yield Basis(_model(hypotheses, generator), fractional=hypotheses.fractional), at
        except SymactError:
            continue


def holds(left, relation, right, basis, at):
    """None where a side has no value."""
    try:
        a, b = (float(evaluate(side, basis, 9, at=at, timeout=PATIENT)) for side in (left, right))
    except SymactError:
        return None
    if abs(a - b) <= 1e-8 * max(abs(a), abs(b), 1e-3):
        return "=" in relation
    return relation[0] == ("<" if a < b else ">")


def judge(claim, domain, wanted=4):
    """The outcomes at the first few points where the claim has a value."""
    found = []
    for place, (basis, at) in enumerate(points(domain)):
        outcomes = [holds(*link, basis, at) for link in claim.links()]
        found += [] if None in outcomes else [(all(outcomes), basis, at)]
        if len(found) == wanted or place > 40:
            break
    return found
