"""The `symact` command."""

import io
import os
import re
import sys
from itertools import pairwise
from typing import Any

import click

from symact import __version__
from symact.cli import (
    check_command,
    eval_command,
    finance_command,
    find_commands,
    notes_command,
    table_command,
)
from symact.cli.output import FORMULAS, Status, complain, dialect_option, json_option, say, say_json
from symact.errors import DerivationError, SymactError
from symact.limits import within_nesting
from symact.notation.latex import latex


class _Commands(click.Group):
    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        """Click would read the formula -floor(t) as options, -o among them. A space stops that."""
        name, command, rest = super().resolve_command(ctx, args)
        if command is None or command.context_settings != FORMULAS:
            return name, command, rest
        options = (p for p in command.params if isinstance(p, click.Option) and not p.is_flag)
        valued = {word for option in options for word in option.opts}
        spaced = [
            f" {word}" if re.match("-[^-].", word) and before not in valued else word
            for before, word in pairwise(["", *rest])
        ]
        return name, command, spaced

    def invoke(self, ctx: click.Context) -> object:
        """Click would end an interrupted command with 1, which here means "refuted"."""
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            sys.exit(130)
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            sys.exit(141)


@click.group(cls=_Commands)
@click.version_option(__version__, message="symact %(version)s")
def app() -> None:
    """Symbolic actuarial mathematics: prove a formula, print it, evaluate it."""


@app.command("latex", context_settings=FORMULAS)
@click.argument("expr")
@dialect_option
@json_option
def _latex(expr: str, dialect: str, as_json: bool) -> None:
    """Print a formula or a claim as LaTeX."""
    shown = latex(expr, dialect)
    return say_json({"latex": shown}) if as_json else say(shown)


app.add_command(check_command.run)
app.add_command(eval_command.run)
app.add_command(find_commands.run_express)
app.add_command(find_commands.run_solve)
app.add_command(finance_command.run)
app.add_command(notes_command.run)
app.add_command(table_command.run)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        with within_nesting():
            app(prog_name="symact")
    except DerivationError as error:
        complain(error)
        sys.exit(Status.REFUTED if error.verdict.counterexample else Status.UNDECIDED)
    except SymactError as error:
        complain(error)
        sys.exit(Status.BAD_INPUT)
    except Exception as error:
        if os.environ.get("SYMACT_DEBUG"):
            raise
        # Python would exit with 1, which here means "refuted".
        complain(f"symact failed on this input ({error!r}); SYMACT_DEBUG=1 shows where")
        sys.exit(Status.BAD_INPUT)
