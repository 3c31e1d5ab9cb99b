"""What keys do. Bindings, help, hints and the palette are made from these declarations."""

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


class View(NamedTuple):
    """A screen of the dashboard, as a feature's `keys` module declares it."""

    opener: tuple[str, str, str]
    """The id, the key and the summary of the action that opens it."""
    screen: str
    """The name of a class in the feature's `screen` module, which is imported on first use."""
    groups: Groups
    """Its own actions."""
    shares: str = "Time Place Satellites Program"
    """The shared actions that work in it, by heading or id, unless it uses their key itself."""
    listed_under: str = "Program"
    """The heading under which help lists the action that opens it."""
    overlay: bool = False
    """Whether it opens on top of the view in use, and returns to that when it closes."""

    @property
    def id(self) -> str:
        return self.opener[0]

    @property
    def title(self) -> str:
        return self.opener[2]


_LABELS = {"left": "←", "right": "→", "up": "↑", "down": "↓", "escape": "esc", "delete": "del"}
# Keys that a hint joins without a / between them.
_UNSEPARATED = {"left", "right", "up", "down", "←", "→", "↑", "↓", "[", "]"}


def actions(*rows: tuple[str, str, str], module: str = "") -> tuple[Action, ...]:
    """Make actions from rows of an id, space-separated keys and a summary."""
    return tuple(
        Action(action_id, tuple(keys.split()), summary, module) for action_id, keys, summary in rows
    )


def actions_of(groups: Groups) -> list[Action]:
    """The actions of all the groups, in order."""
    return [action for group in groups.values() for action in group]


@dataclass(frozen=True, eq=False)
class Keymap:
    """The actions of each view, and the keys that the user has given to some of them."""

    views: Mapping[str, Groups]
    changes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    @cached_property
    def actions(self) -> dict[str, Action]:
        """The actions of all views, by id."""
        return {action.id: action for view in self.views.values() for action in actions_of(view)}

    def keys(self, action_id: str) -> tuple[str, ...]:
        """The keys of an action: the user's, or else its defaults."""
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
        """The ids that match space-separated patterns such as *_view, and that have a key."""
        matches = []
        for pattern in action_ids.split():
            matches += fnmatch.filter(self.actions, pattern)
        return [action_id for action_id in matches if self.keys(action_id)]

    @lru_cache(maxsize=256)  # noqa: B019 - a run has one keymap
    def hint(self, action_ids: str) -> str:
        """The first keys of the `matching` actions in brief, as in ←→, 1-4 or p/e/g."""
        keys = [self.keys(action_id)[0] for action_id in self.matching(action_ids)]
        are_consecutive_digits = "".join(keys) in "123456789"
        if len(keys) > 2 and are_consecutive_digits:
            return f"{keys[0]}-{keys[-1]}"

        separator = "" if set(keys) <= _UNSEPARATED else "/"
        return separator.join(map(_label, keys))


def _label(key: str) -> str:
    """A key as it appears on screen: Textual's shift+left is shown as shift+←."""
    modifiers, plus, name = key.rpartition("+")
    return modifiers + plus + _LABELS.get(name, name)
