"""The list of features, and loading their commands and keys when they are wanted."""

from collections.abc import Iterable, Mapping
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from itertools import chain

import click

from skydop_engine.errors import SkydopError
from skydop_tui.keymap import Action, Groups, Keymap, actions, actions_of
from skydop_tui.kit.views import View

FEATURES = {
    "sky": "sky dop",
    "plan": "plan",
    "world": "map",
    "lab": "",
    "compare": "compare",
    "paper": "paper simulate",
    "orbits": "fetch",
    "sites": "site",
    "mask": "mask",
    "receiver": "",
    "check": "check",
    "tour": "tour",
}
"""Each folder of `features`, with the names of its commands. Help lists them in this order."""

COMMANDS = {name: feature for feature, names in FEATURES.items() for name in names.split()}


def load_command(name: str) -> click.Command:
    """Find a command in its feature's `command.COMMANDS`, importing no other feature."""
    module = import_module(f"skydop_tui.features.{COMMANDS[name]}.command")
    commands: Iterable[click.Command] = module.COMMANDS
    return next(command for command in commands if command.name == name)


@cache
def load_keys() -> tuple[dict[str, View], Keymap]:
    """The views by the id of the action that opens each, and their default keys.

    A feature's `keys` module may declare a `VIEW`, `SHARED` actions that it adds to others, and
    `WORDS` by which the palette finds them.
    """
    views: dict[str, View] = {}
    shared: dict[str, list[Action]] = {}
    words: dict[str, str] = {}
    for package in (*(f"skydop_tui.features.{name}" for name in FEATURES), "skydop_tui.shell"):
        declared = vars(import_module(f"{package}.keys")) if find_spec(f"{package}.keys") else {}
        words |= declared.get("WORDS", {})
        if view := declared.get("VIEW"):
            views[view.opener[0]] = view._replace(screen=f"{package}.screen:{view.screen}")
            shared.setdefault(view.listed_under, []).extend(actions(view.opener))
        for heading, group in declared.get("SHARED", {}).items():
            located = (action._replace(module=f"{package}.{action.module}") for action in group)
            shared.setdefault(heading, []).extend(located)
    owners: dict[str, str] = {}
    for action in chain.from_iterable(shared.values()):
        for key in action.keys:
            if owners.setdefault(key, action.id) != action.id:
                raise SkydopError(f"{key} is the key of both {owners[key]} and {action.id}")
    return views, Keymap({name: _groups_of(view, shared, words) for name, view in views.items()})


def _groups_of(view: View, shared: Mapping[str, list[Action]], words: Mapping[str, str]) -> Groups:
    """A view's own groups, then the shared ones. Where a heading has both, shared come first."""
    wanted = view.shares.split()
    taken = {key for action in actions_of(view.groups) for key in action.keys}
    groups = {heading: group for heading, group in view.groups.items() if heading not in shared}
    for heading in dict.fromkeys(("Time", "Place", "Satellites", *shared)):
        offered = (a for a in shared[heading] if heading in wanted or a.id in wanted)
        unclaimed = (action for action in offered if taken.isdisjoint(action.keys))
        groups[heading] = (*unclaimed, *view.groups.get(heading, ()))
    return {
        heading: tuple(action._replace(words=words.get(action.id, "")) for action in group)
        for heading, group in groups.items()
        if group
    }
