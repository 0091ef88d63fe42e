"""Chapters, plots and lecture notes."""

from symact.publish.chapter import Chapter
from symact.publish.financing_plots import plot_financing
from symact.publish.output import write_notes
from symact.publish.plots import plot

__all__ = [
    "Chapter", "plot", "plot_financing", "write_notes",
]  # fmt: skip
