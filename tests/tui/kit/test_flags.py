"""What click passes to a command is what the command's annotations tell mypy."""

import inspect
from collections.abc import Sequence
from dataclasses import fields, is_dataclass

import click
import pytest

from skydop_tui.shell.main import skydop

_VALUE_TYPES = {
    click.types.BoolParamType: bool,
    click.types.IntParamType: int,
    click.types.FloatParamType: float,
    click.types.StringParamType: str,
    click.Choice: str,
}


def commands_under(command, path="skydop"):
    yield pytest.param(command, id=path)
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from commands_under(command.get_command(context, name), f"{path} {name}")


def annotations_of(command):
    """By each flag's name, whether it is an argument of its own or a field of a gathered one."""
    annotations = {}
    for argument in inspect.signature(command.callback).parameters.values():
        assert argument.kind is not inspect.Parameter.VAR_KEYWORD
        if is_dataclass(argument.annotation):
            annotations |= {field.name: field.type for field in fields(argument.annotation)}
    for argument in inspect.signature(command.callback).parameters.values():
        annotations[argument.name] = argument.annotation
    return annotations


def fitting_annotations(flag, default):
    kind = next(kind for base, kind in _VALUE_TYPES.items() if isinstance(flag.type, base))
    optional = default is None and not flag.required
    if flag.multiple or flag.nargs == -1:
        return [Sequence[kind] | None] if optional else [Sequence[kind], tuple[kind, ...]]
    return [kind | None] if optional else [kind]


@pytest.mark.parametrize("command", list(commands_under(skydop)))
def test_every_flag_has_the_type_that_its_command_declares(command):
    defaults = command.make_context("skydop", [], resilient_parsing=True).params
    flags = [flag for flag in command.params if flag.expose_value]
    annotations = annotations_of(command)
    misfits = {
        flag.name: annotations.get(flag.name)
        for flag in flags
        if annotations.get(flag.name) not in fitting_annotations(flag, defaults[flag.name])
    }
    assert misfits == {}
