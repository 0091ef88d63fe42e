"""Verdicts, proofs by cases, counterexamples and readable steps."""
