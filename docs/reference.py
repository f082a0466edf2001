"""The parts of the manual that come from the code. `make docs` rewrites them between their markers."""

import inspect
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import click

import graphdb
from graphdb.catalog.columns import PUBLIC
from graphdb.cli.program import program
from graphdb.formats.named.names import NAMED
from graphdb.formats.registry import formats
from graphdb.formulas import FUNCTIONS
from graphdb.formulas.definitions import INDICES, MATRICES
from graphdb.invariants import INVARIANTS
from graphdb.invariants.classes import CLASSES

PAGES = sorted(Path(__file__).parent.glob("*.md"))


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join("| " + " | ".join(str(cell).replace("|", r"\|") for cell in line) + " |\n" for line in lines)


def commands(group: Any = None, prefix: str = "graphdb") -> Iterator[tuple[str, Any]]:
    group, context = group or program, click.Context(program)
    for name in list(group.commands) or group.list_commands(context):
        command = group.get_command(context, name)
        if isinstance(command, click.Group):
            yield from commands(command, f"{prefix} {name}")
        else:
            yield f"{prefix} {name}", command


def choices(parameter: Any) -> list[str]:
    return list(getattr(parameter.type, "choices", ()))


def _option(parameter: Any) -> tuple[str, str]:
    words = ", ".join([*parameter.opts, *parameter.secondary_opts])
    value = (
        "" if parameter.is_flag else f" {parameter.metavar or '|'.join(choices(parameter)) or parameter.name.upper()}"
    )
    default = "" if parameter.is_flag or not parameter.default else f" By default, {parameter.default[0]}."
    return f"`{words}{value}`", parameter.help + default


def _commands() -> str:
    options = {name: [_option(p) for p in command.params if p.opts[0][0] == "-"] for name, command in commands()}
    uses = Counter(option for own in options.values() for option in own)
    shared = [option for option, count in uses.items() if count > 2 and "--format" not in option[0]]
    text = "### Shared options\n\n" + table(["option", "meaning"], shared)
    for name, command in commands():
        arguments = [parameter.metavar for parameter in command.params if parameter.opts[0][0] != "-"]
        text += f"\n### `{' '.join([name, *arguments])}`\n\n{' '.join(command.help.split())}\n"
        if own := [option for option in options[name] if option not in shared]:
            text += "\n" + table(["option", "meaning"], own)
        if common := [re.findall(r"--[\w-]+", option[0])[0] for option in options[name] if option in shared]:
            text += f"\nShared options: `{'`, `'.join(common)}`.\n"
    return text


def _columns() -> str:
    return "\n".join(
        f"### `{relation.name}`\n\n{relation.description}\n\n"
        + table(["column", "meaning"], ((f"`{column.name}`", column.description) for column in relation.columns))
        for relation in PUBLIC
    )


def _classes() -> str:
    return table(
        ["view", "condition", "meaning"], ((f"`{c.name}`", f"`{c.condition}`", c.description) for c in CLASSES)
    )


def call_form(function: Any) -> str:
    """The parameters of a function, without their annotations."""
    signature = inspect.signature(function)
    bare = [each.replace(annotation=each.empty) for each in signature.parameters.values() if each.name != "self"]
    return str(inspect.Signature(bare))


def members(cls: type) -> list[str]:
    """The public fields, properties and methods that a class declares itself."""
    names = dict.fromkeys(name for name in [*inspect.get_annotations(cls), *vars(cls)] if not name.startswith("_"))
    return [name + (call_form(value) if inspect.isroutine(value := getattr(cls, name, None)) else "") for name in names]


def _api() -> str:
    functions, classes = [], []
    for name in graphdb.__all__:
        value = getattr(graphdb, name)
        summary = " ".join((inspect.getdoc(value) or "").partition("\n\n")[0].split())
        if inspect.isclass(value):
            classes.append((f"`{name}`", summary, ", ".join(f"`{member}`" for member in members(value))))
        else:
            functions.append((f"`{name}{call_form(value)}`", summary))
    return table(["function", "result"], functions) + "\n" + table(["class", "what it is", "members"], classes)


def _formats() -> str:
    rows = ((f"`{each.name}`", each.summary, " ".join(f"`{end}`" for end in each.endings)) for each in formats())
    return table(["format", "what it reads", "endings"], sorted(rows))


_SECTIONS: dict[str, Callable[[], str]] = {
    "commands": _commands,
    "columns": _columns,
    "classes": _classes,
    "unstored": lambda: table(
        ["invariant", "meaning"],
        ((f"`{each.name}`", each.definition) for each in INVARIANTS.values() if not each.stored),
    ),
    "functions": lambda: table(["function", "meaning"], ((f"`{f.usage}`", f.meaning) for f in FUNCTIONS.values())),
    "definitions": lambda: table(
        ["name", "meaning", "formula"],
        (
            (f"`{each.name}`", each.meaning + f" ({each.source})" * bool(each.source), f"`{each.formula}`")
            for each in (*INDICES.values(), *MATRICES.values())
        ),
    ),
    "api": _api,
    "formats": _formats,
    "names": lambda: ", ".join(f"`{name}`" for name in NAMED) + ".\n",
}


def refreshed(page: Path) -> str:
    def section(match: re.Match[str]) -> str:
        return f"<!-- generated: {match[1]} -->\n{_SECTIONS[match[1]]()}<!-- end -->"

    return re.sub(r"<!-- generated: (\w+) -->.*?<!-- end -->", section, page.read_text("utf-8"), flags=re.S)


if __name__ == "__main__":
    for page in PAGES:
        page.write_text(refreshed(page), "utf-8")
