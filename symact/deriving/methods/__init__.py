"""Rules of proof that the prover cannot redo. Each checks everything that makes it sound."""
