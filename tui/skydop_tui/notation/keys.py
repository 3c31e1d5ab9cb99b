"""Every action and its keys. Bindings, help, hints and the palette are all made from this."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple


class Action(NamedTuple):
    id: str
    keys: tuple[str, ...]
    summary: str


def _group(*rows: tuple[str, str, str]) -> tuple[Action, ...]:
    return tuple(Action(name, tuple(keys.split()), summary) for name, keys, summary in rows)


_TIME = _group(
    ("pause", "space", "Pause or run"),
    ("faster", "+ =", "Warp faster"),
    ("slower", "-", "Warp slower"),
    ("reverse", "b", "Run backwards or forwards"),
    ("minute_back", "left", "Step back a minute"),
    ("minute_on", "right", "Step on a minute"),
    ("hour_back", "[", "Step back an hour"),
    ("hour_on", "]", "Step on an hour"),
    ("go_to_time", "t", "Go to a time"),
    ("reset_time", "0", "Back to T+0 or now"),
    ("rotation", "r", "Earth rotation on or off"),
)
_PLACE = _group(
    ("pole", "p", "Observe from the North Pole"),
    ("equator", "e", "Observe from the equator"),
    ("geocentre", "g", "Geocentre; again: other axes"),
    ("home", "h", "Observe from home"),
    ("place", "l", "Type a place or pick a site"),
    ("mask", "m", "Edit the mask"),
    ("save_site", "s", "Save place and mask as a site"),
    ("set_home", "H", "Make this site home"),
)
_ORBITS = _group(
    ("orbits", "o", "Choose orbits"),
    ("design", "c", "Design a constellation"),
    ("systems", "f", "Filter systems and satellites"),
    ("model", "d", "Next DOP model"),
)
_SATELLITES = _group(
    ("select_previous", "up", "Select the satellite above"),
    ("select_next", "down", "Select the satellite below"),
    ("deselect", "escape", "Select none"),
    ("exclude", "x", "Exclude or include it"),
    ("include_all", "X", "Undo all exclusions"),
    ("trails", "k", "Trails on or off"),
)
_PROGRAM = _group(
    ("sky_view", "1", "Sky view"),
    ("plan_view", "2", "Plan view"),
    ("world_view", "3", "World view"),
    ("lab_view", "4", "Lab view"),
    ("theme", "T", "Choose a theme"),
    ("palette", "ctrl+p", "Command palette"),
    ("help", "? f1", "Help"),
    ("quit", "q ctrl+c", "Quit"),
)
_CURSOR = _group(
    ("mask_left", "left", "Azimuth down"),
    ("mask_right", "right", "Azimuth up"),
    ("mask_up", "up", "Elevation up"),
    ("mask_down", "down", "Elevation down"),
    ("mask_step", "f", "Steps of 1° or 5°"),
    ("mask_fine_left", "shift+left", "Azimuth down by 1°"),
    ("mask_fine_right", "shift+right", "Azimuth up by 1°"),
    ("mask_fine_up", "shift+up", "Elevation up by 1°"),
    ("mask_fine_down", "shift+down", "Elevation down by 1°"),
    ("mask_next", "tab n", "Go to the next curtain"),
)
_EDITS = _group(
    ("mask_add", "a", "Add a curtain at the cursor"),
    ("mask_move", "m", "Move the curtain"),
    ("mask_resize", "r", "Resize; again: other corner"),
    ("mask_delete", "x delete", "Delete the curtain"),
    ("mask_type", "t", "Type a curtain's values"),
    ("mask_raise", "+ =", "Raise the cut-off"),
    ("mask_lower", "-", "Lower the cut-off"),
    ("mask_cutoff", "c", "Type the cut-off"),
    ("mask_import", "i", "Import a horizon file"),
    ("mask_learn", "l", "Learn one from a receiver"),
    ("mask_evidence", "e", "Its evidence on or off"),
    ("mask_draw", "h", "Redraw the horizon"),
    ("mask_clear", "X", "Remove the horizon"),
    ("mask_undo", "u ctrl+z", "Undo"),
    ("mask_redo", "y ctrl+y", "Redo"),
    ("mask_apply", "enter", "Let go; then apply"),
    ("mask_cancel", "escape", "Let go; then cancel"),
)
_FIGURES = _group(
    ("figure_2", "", "Paper, figure 2: a station"),
    ("figure_3", "", "Paper, figure 3: 12 h later"),
    ("figure_4", "", "Paper, figure 4: the North Pole"),
    ("figure_5", "", "Paper, figure 5: the equator"),
    ("figure_6", "", "Paper, figure 6: geocentre, polar axes"),
    ("figure_7", "", "Paper, figure 7: geocentre, equatorial axes"),
)
_LAB_SATELLITE = _group(
    ("lab_left", "left", "Azimuth down"),
    ("lab_right", "right", "Azimuth up"),
    ("lab_up", "up", "Elevation up"),
    ("lab_down", "down", "Elevation down"),
    ("lab_step", "f", "Steps of 1° or 5°"),
    ("lab_next", "tab n", "Select the next satellite"),
    ("lab_previous", "shift+tab N", "Select the one before"),
    ("lab_type", "t", "Type its direction"),
    ("lab_mirror", "m", "Mirror it"),
    ("lab_add", "a", "Add a satellite"),
    ("lab_remove", "x delete", "Remove it"),
)
_LAB_LAYOUT = _group(
    ("lab_raise", "+ =", "Raise the whole ring"),
    ("lab_lower", "-", "Lower the whole ring"),
    ("lab_pick", "l", "Pick a layout"),
    ("lab_next_layout", "]", "Next layout"),
    ("lab_previous_layout", "[", "Previous layout"),
    ("lab_from_sky", "s", "Start from the sky now showing"),
    ("lab_undo", "u ctrl+z", "Undo"),
    ("lab_redo", "y ctrl+y", "Redo"),
)
_PLAN = _group(
    ("plan_earlier", "left", "Cursor earlier"),
    ("plan_later", "right", "Cursor later"),
    ("plan_minute_back", "shift+left ,", "Cursor back a minute"),
    ("plan_minute_on", "shift+right .", "Cursor on a minute"),
    ("plan_hour_back", "[", "Cursor back an hour"),
    ("plan_hour_on", "]", "Cursor on an hour"),
    ("plan_next_window", "n", "Cursor to the next window"),
    ("plan_best", "b", "Cursor to the best stretch"),
    ("plan_jump", "enter", "Set the clock to the cursor"),
    ("plan_pane", "tab", "Counts or visibility bars"),
    ("plan_up", "up", "Earlier bars"),
    ("plan_down", "down", "Further bars"),
)
_WORLD = _group(
    ("world_west", "left", "Cursor west"),
    ("world_east", "right", "Cursor east"),
    ("world_north", "up", "Cursor north"),
    ("world_south", "down", "Cursor south"),
    ("world_far_west", "shift+left ,", "Cursor far west"),
    ("world_far_east", "shift+right .", "Cursor far east"),
    ("world_worst", "n", "Cursor to the worst place"),
    ("world_observe", "enter", "Observe from the cursor"),
    ("world_mode", "a tab", "PDOP now or availability"),
)
_LIMITS = _group(("limits", "w", "Set the span and the limits"))


def _without(group: tuple[Action, ...], names: str) -> tuple[Action, ...]:
    return tuple(action for action in group if action.id not in names.split())


_EVERYWHERE = ("pause", "hour_back", "hour_on", "palette", "help", "quit")
_SHARED = tuple(action for action in _TIME + _PROGRAM if action.id in _EVERYWHERE)

Groups = Mapping[str, tuple[Action, ...]]
SKY_GROUPS: Groups = {
    "Time": _TIME,
    "Place": _PLACE,
    "Satellites": _ORBITS + _SATELLITES,
    "Program": _PROGRAM + _FIGURES,
}
PLAN_GROUPS: Groups = {
    "Plan": _PLAN + _LIMITS,
    "Time": _without(_TIME, "reverse minute_back minute_on hour_back hour_on"),
    "Place": _PLACE,
    "Satellites": _ORBITS,
    "Program": _PROGRAM + _FIGURES,
}
WORLD_GROUPS: Groups = {
    "Map": _WORLD + _LIMITS,
    "Time": _without(_TIME, "minute_back minute_on"),
    "Place": _PLACE,
    "Satellites": _ORBITS,
    "Program": _PROGRAM + _FIGURES,
}
LAB_GROUPS: Groups = {
    "Satellite": _LAB_SATELLITE,
    "Layout": _LAB_LAYOUT,
    "Program": _PROGRAM + _FIGURES,
}
MASK_GROUPS: Groups = {"Cursor": _CURSOR, "Changes": _EDITS, "As in the sky view": _SHARED}
SCREEN_GROUPS = {
    "Sky view": SKY_GROUPS,
    "Mask editor": MASK_GROUPS,
    "Plan view": PLAN_GROUPS,
    "World view": WORLD_GROUPS,
    "Lab": LAB_GROUPS,
}


def actions_of(groups: Groups) -> list[Action]:
    return [action for group in groups.values() for action in group]


ACTIONS = {action.id: action for groups in SCREEN_GROUPS.values() for action in actions_of(groups)}

_SHOWN = {"left": "←", "right": "→", "up": "↑", "down": "↓", "escape": "esc", "delete": "del"}


@dataclass(frozen=True, eq=False)
class Keymap:
    """The keys in force: the defaults, less and plus the user's changes."""

    changes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    def keys(self, action_id: str) -> tuple[str, ...]:
        return self.changes.get(action_id, ACTIONS[action_id].keys)

    def shown(self, action_id: str) -> str:
        """The first key of an action, as it appears on screen."""
        for key in self.keys(action_id):
            modifiers, plus, name = key.rpartition("+")
            return modifiers + plus + _SHOWN.get(name, name)
        return "(no key)"

    @lru_cache(maxsize=256)  # noqa: B019 - a run has one keymap
    def hint(self, action_ids: str, label: str) -> tuple[str, str]:
        """The keys of some actions, and a word for them."""
        keys = [self.shown(name) for name in action_ids.split() if self.keys(name)]
        if len(keys) > 2 and "".join(keys) in "123456789":
            return f"{keys[0]}-{keys[-1]}", label
        return ("" if set(keys) <= set("←→↑↓[]") else "/").join(keys), label
