"""Parts of formulas that only the evaluators understand."""
