"""Checking, deriving, solving and computing."""

from symact.basis.basis import Basis
from symact.compiling.entry import lambdify
from symact.deriving.derivation import Derivation
from symact.deriving.lemma import Lemma
from symact.finding.approximating import Approximation, approximate
from symact.finding.closed import closed_form
from symact.finding.derive import derive
from symact.finding.expressing import express
from symact.finding.simplifying import (
    convexity,
    differential_equation,
    duration,
    recursion,
    sensitivity,
    simplify,
)
from symact.finding.solving import Solution, solve
from symact.formats.latex.entry import check_notes
from symact.formats.records.portfolio import export, value_rows
from symact.numeric.evaluation import evaluate
from symact.proof.checking import check
from symact.proof.counterexample import Counterexample
from symact.proof.steps import Step
from symact.proof.verdict import Verdict

__all__ = [
    "Approximation", "Basis", "Counterexample", "Derivation", "Lemma", "Solution", "Step",
    "Verdict", "approximate", "check", "check_notes", "closed_form", "convexity", "derive",
    "differential_equation", "duration", "evaluate", "export", "express", "lambdify", "recursion",
    "sensitivity", "simplify", "solve", "value_rows",
]  # fmt: skip
