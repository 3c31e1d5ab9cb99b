"""The command palette: the actions of every view, found by the words that people use."""

import re
from typing import NamedTuple

from skydop_tui.keymap import Action, actions_of
from skydop_tui.kit.screens.dialogs import Picker, PickerItem, open_dialog
from skydop_tui.kit.screens.live import LiveScreen
from skydop_tui.notation.text import folded, quoted
from skydop_tui.shell.registry import load_keys


class _Entry(NamedTuple):
    """An action, and the view to open for it; None if it works in the view that is showing."""

    action: Action
    view_id: str | None


async def ask_action(screen: LiveScreen) -> None:
    keymap, views = screen.session.keymap, load_keys()[0]
    entries = {action.id: _Entry(action, None) for action in actions_of(screen.GROUPS)}
    # The mask editor holds a draft, so the palette leads from it to no other view.
    for view_id, groups in keymap.views.items() if "sky_view" in entries else ():
        for action in actions_of(groups):
            entries.setdefault(action.id, _Entry(action, view_id))
    idle = {"palette", *screen.unavailable()}

    def item(entry: _Entry) -> PickerItem:
        action, view_id = entry
        route = [keymap.hint(name) for name in (view_id, action.id) if name]
        where = f" ({views[view_id].opener[2]})" if view_id else ""
        return PickerItem(action.id, " ".join(route), action.summary + where)

    def items_for(typed: str) -> list[PickerItem]:
        scored = [(_score(typed, e.action), e) for name, e in entries.items() if name not in idle]
        scored.sort(key=lambda pair: (pair[1].view_id is not None, -pair[0]))
        nothing = PickerItem(typed, "", f"Nothing matches {quoted(typed)}.", final=False)
        return [item(entry) for score, entry in scored if score] or [nothing]

    async def run(entry: _Entry) -> None:
        if entry.view_id is not None:
            await screen.host.show_view(entry.view_id)
        shown = screen.app.screen
        assert isinstance(shown, LiveScreen)
        await shown.action_do(entry.action.id)

    picker = Picker("Commands", "", items_for, entries.__getitem__)
    picker.completes = False
    await open_dialog(screen, picker, run)


def _score(typed: str, action: Action) -> float:
    """How well an action matches, or 0 unless every typed word begins one of its words.

    Its first extra word counts most, then its summary, then the other extra words in their order.
    """
    chief, *others = re.findall(r"\w+", folded(action.words)) or [""]
    groups = [[chief], re.findall(r"\w+", folded(action.summary)), *([word] for word in others)]
    rank = 0
    for wanted in re.findall(r"\w+", folded(typed)):
        stem = wanted.removesuffix("s") or wanted
        ranks = [n for n, words in enumerate(groups) if any(w.startswith(stem) for w in words)]
        if not ranks:
            return 0
        rank = max(rank, ranks[0])
    return 1 / (1 + rank)
