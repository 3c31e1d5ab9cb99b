"""The command palette: the actions of every view, found by the words that people use."""

import re
from typing import NamedTuple

from skydop_tui.keymap import Action, Keymap, actions_of
from skydop_tui.kit.screens.dialogs import Picker, PickerItem, open_dialog
from skydop_tui.kit.screens.live import LiveScreen
from skydop_tui.notation.text import folded, quoted
from skydop_tui.shell.registry import load_views


class _Entry(NamedTuple):
    """An action, and the view to open for it; None if it works in the view that is showing."""

    action: Action
    view_id: str | None


async def do_palette(screen: LiveScreen) -> None:
    entries = _entries(screen)

    def items_for(typed: str) -> list[PickerItem]:
        matches = _matching(typed, list(entries.values()))
        if not matches:
            return [PickerItem(typed, "", f"Nothing matches {quoted(typed)}.", final=False)]
        return [_item(entry, screen.session.keymap) for entry in matches]

    async def run(entry: _Entry) -> None:
        if entry.view_id is not None:
            await screen.host.show_view(entry.view_id)
        shown = screen.app.screen
        assert isinstance(shown, LiveScreen)
        await shown.action_do(entry.action.id)

    picker = Picker("Commands", "", items_for, lambda action_id: entries[action_id])
    picker.completes = False
    await open_dialog(screen, picker, run)


def _entries(screen: LiveScreen) -> dict[str, _Entry]:
    """The actions that can be run from a screen now, by id: its own, then those of other views."""
    entries = {action.id: _Entry(action, None) for action in actions_of(screen.GROUPS)}
    if not screen.OVERLAY:  # An editor holds a draft, so nothing leads from it to another view.
        for view_id, groups in screen.session.keymap.views.items():
            for action in actions_of(groups):
                entries.setdefault(action.id, _Entry(action, view_id))
    left_out = {"palette", *screen.unavailable()}
    return {action_id: entry for action_id, entry in entries.items() if action_id not in left_out}


def _item(entry: _Entry, keymap: Keymap) -> PickerItem:
    """A line of the palette: the keys that would do the same, and what they do."""
    action = entry.action
    if entry.view_id is None:
        return PickerItem(action.id, keymap.hint(action.id), action.summary)
    keys = f"{keymap.hint(entry.view_id)} {keymap.hint(action.id)}"
    return PickerItem(action.id, keys, f"{action.summary} ({load_views()[entry.view_id].title})")


def _matching(typed: str, entries: list[_Entry]) -> list[_Entry]:
    """The entries that match: those of this view first, and within each part the best first."""
    ranked = []
    for entry in entries:
        rank = _rank(typed, entry.action)
        if rank is not None:
            in_other_view = entry.view_id is not None
            ranked.append(((in_other_view, rank), entry))
    ranked.sort(key=lambda pair: pair[0])
    return [entry for _, entry in ranked]


def _rank(typed: str, action: Action) -> int | None:
    """How well an action matches, 0 being best. None unless each typed word begins one of its own.

    Its first extra word counts most, then its summary, then the other extra words in their order.
    """
    extra_words = _words(action.words)
    tiers = [extra_words[:1], _words(action.summary), *([word] for word in extra_words[1:])]
    worst = 0
    for wanted in _words(typed):
        singular = wanted.removesuffix("s") or wanted
        found_in = [any(word.startswith(singular) for word in tier) for tier in tiers]
        if not any(found_in):
            return None
        worst = max(worst, found_in.index(True))
    return worst


def _words(text: str) -> list[str]:
    return re.findall(r"\w+", folded(text))
