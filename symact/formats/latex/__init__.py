"""Reading actuarial LaTeX: single formulas, and the formulas of whole documents."""
