"""The dialog in which saved sites are ticked."""

from collections.abc import Collection, Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.content import Content
from textual.widgets import OptionList

from skydop_engine.errors import SkydopError
from skydop_engine.wording import counted
from skydop_tui.canvas.grid import cells_of, padded
from skydop_tui.features.compare.panels import cut_name
from skydop_tui.kit.screens.dialogs import Dialog, plain
from skydop_tui.notation.masks import format_mask
from skydop_tui.storage.sites import Site

_LONGEST_NAME = 24


class SitePicker(Dialog[tuple[str, ...]]):
    """A list of sites with a tick each. Its value is the names of those that are ticked."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("down", "highlight(1)", priority=True),
        Binding("up", "highlight(-1)", priority=True),
        Binding("pagedown", "highlight(8)", priority=True),
        Binding("pageup", "highlight(-8)", priority=True),
        Binding("space", "tick", priority=True),
        Binding("a", "tick_all", priority=True),
    ]
    keys_shown = "space tick  a all  enter accept"

    def __init__(self, sites: Sequence[Site], ticked: Collection[str], problem: str = "") -> None:
        super().__init__("Sites to compare")
        self._sites = sites
        self._ticked = {site.name for site in sites if site.name in ticked}
        widest_name = max(len(cells_of(site.name)) for site in sites)
        self._name_width = min(widest_name, _LONGEST_NAME)
        self._list = OptionList(*map(self._line, sites), compact=True)
        self._list.can_focus = False
        self._show_count()
        self.report(problem)

    def compose_body(self) -> ComposeResult:
        yield self._list

    def _line(self, site: Site) -> Content:
        name = padded(cut_name(site.name, self._name_width), self._name_width)
        tick = "x" if site.name in self._ticked else " "
        return plain(f"[{tick}] {name}  {format_mask(site.mask)}")

    def _show_count(self) -> None:
        self.explain(f"{len(self._ticked)} of {counted(len(self._sites), 'saved site')} ticked")
        self.report("")

    def _set_ticked(self, names: set[str]) -> None:
        changed = names.symmetric_difference(self._ticked)
        self._ticked = names
        for index, site in enumerate(self._sites):
            if site.name in changed:
                self._list.replace_option_prompt_at_index(index, self._line(site))
        self._show_count()

    def on_mount(self) -> None:
        self._list.highlighted = 0

    def action_highlight(self, step: int) -> None:
        index = self._list.highlighted or 0
        self._list.highlighted = (index + step) % len(self._sites)

    def action_tick(self) -> None:
        """Tick the highlighted site, or take its tick away."""
        site = self._sites[self._list.highlighted or 0]
        self._set_ticked(self._ticked.symmetric_difference({site.name}))

    def action_tick_all(self) -> None:
        """Tick them all or, if they are all ticked, none."""
        names = {site.name for site in self._sites}
        self._set_ticked(set() if names == self._ticked else names)

    def on_option_list_option_selected(self) -> None:
        """Tick a site that is clicked."""
        self.action_tick()

    def value(self) -> tuple[str, ...]:
        if not self._ticked:
            raise SkydopError("no site is ticked: space ticks one, and a ticks all")
        return tuple(site.name for site in self._sites if site.name in self._ticked)
