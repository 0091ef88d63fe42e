"""No import closes a cycle, counting those inside functions and under TYPE_CHECKING."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import symact

ROOT = Path(symact.__file__).parent


def module_of(path):
    return ".".join(path.relative_to(ROOT.parent).with_suffix("").parts).removesuffix(".__init__")


def imported_by(path, modules):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            inner = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in modules else node.module for name in inner)


def test_imports_form_no_cycle():
    modules = {module_of(path): path for path in ROOT.rglob("*.py")}
    graph = {name: modules.keys() & imported_by(path, modules) for name, path in modules.items()}
    assert "symact.errors" in graph["symact.limits"]
    TopologicalSorter(graph).prepare()  # raises CycleError, which names the modules
