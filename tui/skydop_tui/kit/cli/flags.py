"""Building blocks for the flags of several commands."""

from collections.abc import Callable
from dataclasses import fields
from functools import wraps
from typing import Any

type CommandFunction = Callable[..., Any]
type Decorator = Callable[[CommandFunction], CommandFunction]


def options(*decorators: Decorator) -> Decorator:
    """Several options as one decorator, listed in the order given."""

    def decorate(command: CommandFunction) -> CommandFunction:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def gathered(**groups: type) -> Decorator:
    """Pass a command whole groups of flags, each as one typed argument.

    With `request=SceneRequest`, the flags that are fields of that dataclass arrive together as the
    argument `request`. A field for which the command has no flag keeps its default.
    """

    def decorate(command: CommandFunction) -> CommandFunction:
        @wraps(command)
        def call(*arguments: object, **values: object) -> object:
            for argument, group in groups.items():
                names = [field.name for field in fields(group) if field.name in values]
                values[argument] = group(**{name: values.pop(name) for name in names})
            return command(*arguments, **values)

        return call

    return decorate
