"""The `symact` command."""

import io
import os
import sys
from typing import Annotated

import typer

from symact import __version__
from symact.cli import check_command, eval_command
from symact.cli.output import Status, complain, say, say_json
from symact.errors import SymactError
from symact.limits import within_nesting
from symact.notation.latex import latex

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["--help"]},
)
# A formula may begin with a minus sign, so an unknown option is passed on and refused later.
_FORMULAS = {"ignore_unknown_options": True}


def _show_version(wanted: bool) -> None:
    if wanted:
        say(f"symact {__version__}")
        raise typer.Exit


@app.callback()
def _top(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Symbolic actuarial mathematics: prove a formula, print it, evaluate it."""


def _latex(
    expr: Annotated[str, typer.Argument(metavar="EXPR", help="A formula or a claim.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print a JSON object.")] = False,
) -> None:
    """Print a formula as LaTeX, in International Actuarial Notation."""
    return say_json({"latex": latex(expr)}) if as_json else say(latex(expr))


app.command("check", context_settings=_FORMULAS)(check_command.run)
app.command("latex", context_settings=_FORMULAS)(_latex)
app.command("eval", context_settings=_FORMULAS)(eval_command.run)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        with within_nesting():
            app(prog_name="symact")
    except SymactError as error:
        complain(error)
        sys.exit(Status.BAD_INPUT)
    except Exception as error:
        if os.environ.get("SYMACT_DEBUG"):
            raise
        # Python would exit with 1, which here means "refuted".
        complain(f"symact failed on this input ({error!r}); SYMACT_DEBUG=1 shows where")
        sys.exit(Status.BAD_INPUT)
