"""The `symact` command."""

import io
import os
import re
import sys
from importlib import import_module
from itertools import pairwise
from typing import Any

import click

from symact import __version__
from symact.cli.globs import with_files_expanded
from symact.cli.output import FORMULAS, Status, complain, dialect_option, json_option, say, say_json
from symact.errors import DerivationError, SymactError
from symact.limits import within_nesting
from symact.syntax.latex import latex

_EXPANDS_PATTERNS = os.name == "nt"  # elsewhere the shell does
_COMMANDS = {
    "check": ("check_command", "run"),
    "derive": ("derive_command", "run"),
    "eval": ("eval_command", "run"),
    "export": ("export_command", "run"),
    "express": ("find_commands", "run_express"),
    "finance": ("finance_command", "run"),
    "notes": ("notes_command", "run"),
    "solve": ("find_commands", "run_solve"),
    "table": ("table_command", "run"),
    "web": ("web_command", "run"),
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted([*self.commands, *_COMMANDS])

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        """Each command is imported when it is asked for, to keep start-up short."""
        if cmd_name not in _COMMANDS:
            return super().get_command(ctx, cmd_name)
        module, function = _COMMANDS[cmd_name]
        return getattr(import_module(f"symact.cli.{module}"), function)

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        """Click would read the formula -floor(t) as options, -o among them. A space stops that."""
        name, command, rest = super().resolve_command(ctx, args)
        if command is not None and _EXPANDS_PATTERNS:
            rest = with_files_expanded(command, rest)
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


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        with within_nesting():
            app(prog_name="symact", windows_expand_args=False)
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
