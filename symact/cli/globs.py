"""File patterns on Windows, whose shells leave them to the program."""

import glob
import os
import re
from itertools import pairwise

import click

_WITH_FILES = ("check", "derive", "finance", "notes", "table")
_PATH = re.compile(r"\.[A-Za-z]+$|(^|[/\\])\*")  # no formula ends or begins so


def with_files_expanded(command: click.Command, words: list[str]) -> list[str]:
    """Click would expand every argument, and so turn the formula d*v into data.csv."""
    options = (p for p in command.params if isinstance(p, click.Option) and not p.is_flag)
    valued = {word for option in options for word in option.opts}
    expanded = []
    for before, word in pairwise(["", *map(os.path.expanduser, words)]):
        is_file = command.name in _WITH_FILES and before not in valued and _PATH.search(word)
        expanded += (sorted(glob.glob(word, recursive=True)) if is_file else []) or [word]
    return expanded
