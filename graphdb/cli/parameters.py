"""A function's annotated parameters as a Click command.

Typer reads the same annotations, but importing it and its validation took longer than a lookup does.
"""

import inspect
from collections.abc import Callable
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import click

from graphdb.wording import all_of

Exit = click.exceptions.Exit


class Argument:
    def __init__(self, *, metavar: str, help: str) -> None:
        self.metavar, self.help = metavar, help


class Option:
    """Without flags it is named for its parameter."""

    def __init__(
        self, *flags: str, help: str, metavar: str | None = None, min: int | None = None, max: int | None = None
    ) -> None:
        self.flags, self.help, self.metavar, self.min, self.max = flags, help, metavar, min, max

    def value(self, _: click.Context, option: click.Parameter, given: tuple[Any, ...]) -> Any:
        """Of all that were given."""
        if len(set(given)) > 1:
            click.echo(f"note: {option.opts[0]} is given {len(given)} times, and only the last counts", err=True)
        return given[-1] if given else None


class Condition(Option):
    def value(self, _: click.Context, option: click.Parameter, given: tuple[Any, ...]) -> Any:
        return all_of(given)


def _without_none(hint: Any) -> Any:
    is_union = get_origin(hint) in (Union, UnionType)
    return next(each for each in get_args(hint) if each is not NoneType) if is_union else hint


def _parameter(name: str, annotation: Any, default: Any) -> click.Parameter:
    hint, declared = get_args(annotation)
    hint = _without_none(hint)
    is_list = get_origin(hint) is list
    kind: Any = get_args(hint)[0] if is_list else hint
    if get_origin(kind) is Literal:
        kind = click.Choice(get_args(kind))
    elif kind is Path:
        kind = click.Path(path_type=Path, readable=False)
    if isinstance(declared, Argument):
        is_required = default is inspect.Parameter.empty
        shown = {"metavar": declared.metavar, "help": declared.help}
        return click.Argument([name], is_required, type=kind, nargs=-1 if is_list else 1, **shown)
    if declared.min is not None:
        kind = click.IntRange(declared.min, declared.max)
    flags = declared.flags or [f"--{name.replace('_', '-')}"]
    settings: dict[str, Any] = {"is_flag": True, "default": default}
    if kind is not bool:
        is_required = default is inspect.Parameter.empty
        settings = {"type": kind, "multiple": True, "callback": None if is_list else declared.value}
        settings |= {"required": is_required, "show_default": True}
        settings["default"] = () if is_required or default is None else default if is_list else (default,)
    return click.Option([*flags, name], help=declared.help, metavar=declared.metavar, **settings)


def command(name: str, function: Callable[..., None]) -> click.Command:
    hints, parameters = get_type_hints(function, include_extras=True), inspect.signature(function).parameters

    def run(**given: Any) -> None:
        function(**{name: list(value) or None if type(value) is tuple else value for name, value in given.items()})

    described = [_parameter(each.name, hints[each.name], each.default) for each in parameters.values()]
    return click.Command(name, callback=run, params=described, help=inspect.getdoc(function))
