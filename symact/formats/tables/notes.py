"""The notes of a table that deserve a warning: what its file left open, or got wrong."""

ASSUMED, CHECK = "Assumed: ", "Check: "


def is_warning(note: str) -> bool:
    return note.startswith((ASSUMED, CHECK))
