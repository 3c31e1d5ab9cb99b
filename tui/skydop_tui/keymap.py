"""`Action` and `Keymap`: what keys do. Bindings, help, hints and the palette are made from them."""

import fnmatch
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple


class Action(NamedTuple):
    """Something that a key does. Its `id` is what keys.toml calls it, so it must never change.

    It runs the screen's method `do_ID` or, failing that, the function `do_ID(screen)` in `module`.
    """

    id: str
    keys: tuple[str, ...]
    summary: str
    module: str = ""
    words: str = ""
    """Other words by which people look for it in the palette."""


Groups = Mapping[str, tuple[Action, ...]]
"""Actions under the headings by which help lists them."""

_LABELS = {"left": "←", "right": "→", "up": "↑", "down": "↓", "escape": "esc", "delete": "del"}
_UNSEPARATED = {"left", "right", "up", "down", *"←→↑↓[]"}  # Keys that a hint joins without a /.


def actions(*rows: tuple[str, str, str], module: str = "") -> tuple[Action, ...]:
    """Make actions from rows of an id, space-separated keys and a summary."""
    return tuple(Action(name, tuple(keys.split()), text, module) for name, keys, text in rows)


def actions_of(groups: Groups) -> list[Action]:
    return [action for group in groups.values() for action in group]


@dataclass(frozen=True, eq=False)
class Keymap:
    """The actions of each view, and the keys that the user has given to some of them."""

    views: Mapping[str, Groups]
    changes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    @cached_property
    def actions(self) -> dict[str, Action]:
        return {action.id: action for view in self.views.values() for action in actions_of(view)}

    def keys(self, action_id: str) -> tuple[str, ...]:
        return self.changes.get(action_id, self.actions[action_id].keys)

    def shown(self, action_id: str) -> str:
        """The first key of an action, as it appears on screen."""
        keys = self.keys(action_id)
        return _label(keys[0]) if keys else "(no key)"

    def way_to(self, action_id: str) -> str:
        """An action's key or, if it has none, how the palette reaches it."""
        if self.keys(action_id):
            return self.shown(action_id)
        return f"{self.shown('palette')} '{self.actions[action_id].summary}'"

    def matching(self, action_ids: str) -> list[str]:
        """Those of some actions that have a key. An id may have a * as a wildcard."""
        names = (name for word in action_ids.split() for name in fnmatch.filter(self.actions, word))
        return [name for name in names if self.keys(name)]

    @lru_cache(maxsize=256)  # noqa: B019 - a run has one keymap
    def hint(self, action_ids: str) -> str:
        """The keys of some actions in brief, as ←→ or 1-4."""
        names = self.matching(action_ids)
        keys, shown = [self.keys(name)[0] for name in names], list(map(self.shown, names))
        if len(keys) > 2 and "".join(keys) in "123456789":
            return f"{keys[0]}-{keys[-1]}"
        return ("" if set(keys) <= _UNSEPARATED else "/").join(shown)


def _label(key: str) -> str:
    modifiers, plus, name = key.rpartition("+")
    return modifiers + plus + _LABELS.get(name, name)
