"""Pensions: salaries, service, plans and their funding, and longevity."""

from symact.models.pensions.pricing import (
    annuitised,
    credited_years,
    early_reduction,
    entry_age_rate,
)

__all__ = ["annuitised", "credited_years", "early_reduction", "entry_age_rate"]
