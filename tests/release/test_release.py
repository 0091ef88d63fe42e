"""What release 0.1.0 (commit ce949be) promised. The files beside this one are frozen.

In api.json a parameter ends with = if it has a default, and those after * go by name only.
"""

import importlib
import inspect
import json
from pathlib import Path

import click
import pytest

import symact
from symact.cli.main import app

HERE = Path(__file__).parent
API = json.loads((HERE / "api.json").read_text(encoding="utf-8"))
OUTPUTS = json.loads((HERE / "outputs.json").read_text(encoding="utf-8"))
IMPORTS = [
    "symact.algebra.reduction:RULES",
    "symact.algebra.reduction:Reducer",
    "symact.algebra.cases:Case",
    "symact.notation.conditions:Law",
    "symact.notation.named:Positive",
    "symact.errors:DerivationError",
    "symact.sphinx:setup",
]


def has_member(owner, member):
    declared = (name for kind in owner.__mro__ for name in vars(kind).get("__annotations__", ()))
    return hasattr(owner, member) or member in declared


def require_calls(function, released):
    """Every call that the released parameters allowed must bind, and to the same names."""
    signature = inspect.signature(function)
    now = [p for p in signature.parameters.values() if p.name != "self"]
    signature = signature.replace(parameters=now)
    words = [word for word in released.split(", ") if word]
    star = next((place for place, word in enumerate(words) if word[0] == "*"), len(words))
    positional = [word.rstrip("=") for word in words[:star]]
    named = [word.rstrip("=") for word in words if word[0] != "*"]
    required = [word for word in words if word[0] != "*" and word[-1] != "="]
    assert list(signature.bind_partial(*positional).arguments) == positional
    signature.bind(**dict.fromkeys(named))
    signature.bind(**dict.fromkeys(required))
    for prefix, kind in (("**", "VAR_KEYWORD"), ("*", "VAR_POSITIONAL")):
        if any(word.startswith(prefix) and word[len(prefix) :][:1].isalpha() for word in words):
            assert kind in [p.kind.name for p in now]


@pytest.mark.parametrize(("name", "parameters"), API["names"].items())
def test_names_and_parameters(name, parameters):
    first, _, member = name.partition(".")
    assert first in symact.__all__
    thing = getattr(symact, first)
    assert not member or has_member(thing, member)
    if parameters is not None:
        require_calls(getattr(thing, member) if member else thing, parameters)


@pytest.mark.parametrize("changed", ["a, c=", "b, a=", "a, b", "a, *, b="])
def test_a_changed_signature_is_noticed(changed):
    functions = {
        "a, c=": lambda a, c=0: 0,
        "b, a=": lambda b, a=0: 0,
        "a, b": lambda a, b: 0,
        "a, *, b=": lambda a, *, b=0: 0,
    }
    with pytest.raises((AssertionError, TypeError)):
        require_calls(functions[changed], "a, b=")


@pytest.mark.parametrize("path", IMPORTS)
def test_documented_imports(path):
    module, name = path.split(":")
    assert hasattr(importlib.import_module(module), name)


@pytest.mark.parametrize(("name", "flags"), API["commands"].items())
def test_commands_and_flags(name, flags):
    found = app.get_command(click.Context(app), name)
    assert set(flags) <= {word for option in found.params for word in option.opts}


def keys(value, path=""):
    if isinstance(value, list):
        return {key for each in value for key in keys(each, path)}
    pairs = value.items() if isinstance(value, dict) else ()
    return {key for name, each in pairs for key in {path + name, *keys(each, f"{path}{name}.")}}


@pytest.mark.parametrize("run", OUTPUTS, ids=lambda run: " ".join(run["arguments"][:2]))
def test_json_keys(command, monkeypatch, run):
    monkeypatch.chdir(HERE)
    status, out, _ = command(*run["arguments"], "--json")
    assert status == run["status"]
    assert set(run["keys"]) <= keys([json.loads(line) for line in out.splitlines()])


@pytest.mark.parametrize(("name", "verdict"), [("true", "proved"), ("false", "refuted")])
def test_claim_files(command, name, verdict):
    path = HERE / "claims" / f"{name}.txt"
    out = command("check", path, "--json", "--timeout", 120)[1]
    verdicts = [json.loads(line)["verdict"] for line in out.splitlines()]
    assert verdicts == [verdict] * (len(path.read_text().splitlines()) - 1)


def test_hints_in_notes(command):
    out = command("check", HERE / "notes.tex", "--json")[1]
    found = {each["line"]: each["verdict"] for each in map(json.loads, out.splitlines())}
    assert (found[3], found[4], found[6]) == ("proved", "refuted", "proved")
    assert found.get(5) != "refuted"


@pytest.mark.slow
@pytest.mark.parametrize("name", ["handout", "reserves", "lives", "chains", "poisson"])
def test_chapters(command, tmp_path, name):
    assert command("notes", HERE / "chapters" / f"{name}.py", "-o", tmp_path / "notes.md")[0] == 0
    assert "```{math}" in (tmp_path / "notes.md").read_text(encoding="utf-8")
