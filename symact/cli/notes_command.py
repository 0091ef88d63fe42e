"""`symact notes`."""

import sys
import warnings

import click

from symact.cli.output import dialect_option, harmless, say, warn
from symact.publish.cache import Builder
from symact.publish.loading import BOOK_TITLE, bundled, chapter_file
from symact.publish.output import style_for, write_sheets


def _progress(words: str) -> None:
    print(harmless(words), file=sys.stderr, flush=True)


@click.command("notes")
@click.argument("chapters", nargs=-1, metavar="[CHAPTER]...")
@click.option(
    "-o",
    "--output",
    "out",
    default="notes.pdf",
    show_default=True,
    metavar="OUT",
    help="A .pdf, .tex or .md file, or a folder for LaTeX fragments.",
)
@dialect_option
@click.option("--no-solutions", is_flag=True, help="Leave out the solutions of the exercises.")
@click.option("--title", metavar="TEXT", help="Make a book with this title.")
@click.option("--no-cache", is_flag=True, help="Check every chapter again, changed or not.")
def run(
    chapters: tuple[str, ...],
    out: str,
    dialect: str,
    no_solutions: bool,
    title: str | None,
    no_cache: bool,
) -> None:
    """Check chapters, and publish them as lecture notes.

    A CHAPTER is a Python file, which is run, or the name of a bundled chapter. Without any, the
    whole bundled book is built. Nothing is written if a step fails. A chapter that has not changed
    is not checked again.
    """
    style = style_for(out, dialect)
    paths = [chapter_file(name) for name in chapters] or list(bundled().values())
    builder, sheets = Builder(paths, style, cached=not no_cache), []
    for number, path in enumerate(paths, 1):
        kept = builder.kept(path)
        _progress(f"[{number}/{len(paths)}] {'unchanged:' if kept else 'checking'} {path.name}")
        sheets += kept or builder.built(path)
    _progress(f"writing {out}")
    title = BOOK_TITLE if title is None and not chapters else title
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: warn(message)
        written = write_sheets(sheets, out, dialect, not no_solutions, title)
    say(f"wrote {out}" + (f" ({len(written)} files in all)" if len(written) > 1 else ""))
