"""What users' programs may rely on, and the direction of imports."""

import ast
import inspect
import re
from types import SimpleNamespace

import pytest

import graphdb
from docs.reference import call_form, choices, commands, members
from graphdb.catalog.canned import QUESTIONS
from graphdb.catalog.columns import PUBLIC
from graphdb.formulas import FUNCTIONS
from graphdb.formulas.definitions import INDICES, MATRICES
from graphdb.invariants import INVARIANTS
from graphdb.invariants.classes import CLASSES
from graphdb.web.routes import routes
from tests.helpers import ROOT

# Each layer may import only those before it.
LAYERS = [
    "graphdb.errors",
    "graphdb.maths",
    "graphdb.kernels",
    "graphdb.invariants",
    "graphdb.wording",
    "graphdb.formats",
    "graphdb.export",
    "graphdb.summary",
    "graphdb.pace",
    "graphdb.worker",
    "graphdb.parallel",
    "graphdb.api",
    "graphdb.catalog",
    "graphdb.formulas",
    "graphdb.sources",
    "graphdb.questions",
    "graphdb.drawing",
    "graphdb.store",
    "graphdb.web",
    "ingest",
    "graphdb.cli",
]


def surface(cli):
    for name in graphdb.__all__:
        value = getattr(graphdb, name)
        if inspect.isclass(value):
            yield f"class {name}({', '.join(base.__name__ for base in value.__bases__)})"
            yield from (f"member {name}.{member}" for member in members(value))
        else:
            yield f"function {name}{call_form(value)}"
    yield f"constructor BlockMatrix{call_form(graphdb.BlockMatrix)}"
    for name, command in commands():
        for parameter in command.params:
            yield " ".join([name, *parameter.opts, *parameter.secondary_opts, *choices(parameter)])
    for arguments in (["lookup", "P2"], ["matrix", "[0 1; 1 0]", "--split", 1], ["survey", "-n", 2], ["info"]):
        yield f"json {arguments[0]}: {' '.join(cli.json(*arguments))}"
    for arguments in (["census"], ["classes"], ["stats", "energy", "-n", 2]):
        yield f"json {arguments[0]}: {' '.join(cli.json(*arguments)[0])}"
    yield f"json group: {' '.join(cli.json('group', 'n', '--least', 'm', '-n', 3)[0])}"
    for arguments in (["check", "m > 0", "-n", 2], ["plot", "m", "energy", "-n", 4], ["refute", "m > 0", "-n", 3]):
        yield f"json {arguments[0]}: {' '.join(cli.json(*arguments))}"
    yield from (f"sql {relation.name}: {' '.join(relation.names)}" for relation in PUBLIC)
    yield from (f"view {named.name}: {named.condition}" for named in CLASSES)
    yield from (f"route {pattern}" for pattern, _ in routes(SimpleNamespace(databases={})) if "/-/" not in pattern)
    yield from (f"invariant {name}" for name, invariant in INVARIANTS.items() if not invariant.stored)
    yield from (f"formula function {name}" for name in FUNCTIONS)
    yield from (f"formula name {name}" for name in (*INDICES, *MATRICES))
    yield from (f"canned query {question.name}" for question in QUESTIONS)


def is_kept_by(promise, present):
    """A line may gain choices or JSON keys, and a call keyword-only arguments with defaults."""
    if promise.startswith(("graphdb ", "json ")):
        return promise.split()[:2] == present.split()[:2] and set(promise.split()) <= set(present.split())
    if promise.endswith(")") and promise.startswith(("function ", "member ")):
        star = "" if "*" in promise else r"(, \*)?"
        return bool(re.fullmatch(rf"{re.escape(promise[:-1])}{star}(, \w+=[^,]+)*\)", present))
    return promise == present


def test_the_public_surface_is_the_promised_one(cli):
    """Lines are only ever added to surface.txt. One that grows is listed again, and its old form must still hold."""
    present, promised = list(surface(cli)), (ROOT / "tests" / "surface.txt").read_text().splitlines()
    assert [line for line in promised if not any(is_kept_by(line, now) for now in present)] == []
    assert [line for line in present if line not in promised] == []


def imports_in(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_one_way(layer):
    barred = [
        *LAYERS[LAYERS.index(layer) + 1 :],
        *["sqlite3", "sqlalchemy", "pathlib", "rich"] * (layer == "graphdb.maths"),
    ]
    home = ROOT / layer.replace(".", "/")
    for path in home.rglob("*.py") if home.is_dir() else [home.with_suffix(".py")]:
        assert [name for name in imports_in(path) if name.startswith(tuple(barred))] == [], path
