"""Formulas derived in commutation columns, and their code for NumPy and for workbooks."""
