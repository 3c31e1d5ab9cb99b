"""`RunningTour`: which step is showing, and when the next is due."""

import math
from collections.abc import Collection
from dataclasses import replace

from skydop_engine.sky.scene import Scene
from skydop_tui.canvas.grid import Grid
from skydop_tui.features.tour import view
from skydop_tui.features.tour.tour_file import Tour, check_actions
from skydop_tui.kit.state.frame import Frame, ViewOptions
from skydop_tui.kit.state.session import Bookmark, Session

HOLD_S = 30.0
_LONGEST_WAIT_S = 1.0  # How many pages share a step's seconds is known only once it is drawn.


class RunningTour:
    """The session's `Guide`. A caption that is too long for the screen is shown in pages."""

    def __init__(self, tour: Tour, session: Session, loop: bool = False) -> None:
        check_actions(tour, session.keymap)
        self.steps, self.loop, self._session = tour.steps, loop, session
        self.view_to_open: str | None = None
        self.index, self._page, self._pages = 0, 0, 1
        self._since_s, self._held_until_s, self._last_key_s = 0.0, -math.inf, 0.0
        self._lines_at_width = 0, 0
        self.bookmark: Bookmark | None = None
        self._shown_time_s, self._shown_essence = 0.0, _essence(session.scene)

    def start(self, bookmark: Bookmark | None = None) -> None:
        """Show the first step. The `bookmark` is the viewer's own scene, restored at the end."""
        self.bookmark = bookmark
        self._session.use_guide(self)
        self._show(0)

    def end(self) -> None:
        """Leave the tour. A scene that the viewer has changed stays on screen."""
        session = self._session
        session.use_guide(None)
        if self.bookmark is None or self.changed:
            return
        session.restore(self.bookmark)
        in_real_time = session.clock.warp == 1  # Real time has run on during the tour.
        session.timekeeper.jump_to(session.time_s if in_real_time else self.bookmark.time_s)

    @property
    def changed(self) -> bool:
        """Whether the viewer has left the scene, or the instant, that the caption is about."""
        step, session = self.steps[self.index], self._session
        if step.paused and session.time_s != self._shown_time_s:
            return True
        return _essence(session.scene) != self._shown_essence

    def replaces_scene(self, by: int) -> bool:
        """Whether `turn` would open a step, and so drop what the viewer has changed."""
        return not self._has_page(by) and (self.loop or self.index + by < len(self.steps))

    def turn(self, by: int) -> None:
        """Go on (1) or back (-1), which first restores a changed step. The last step ends it."""
        if self._has_page(by):
            self._page, self._since_s = self._page + by, self._session.real_time.monotonic_s()
        elif self.replaces_scene(by):
            self._session.notices.clear()
            if by < 0 and self.changed:
                by = 0
            self._show(
                (self.index + by) % len(self.steps) if self.loop else max(self.index + by, 0)
            )
        else:
            self.end()

    def update(self, last_key_s: float) -> float | None:
        if not self.loop:
            return None
        now_s = self._session.real_time.monotonic_s()
        if last_key_s != self._last_key_s:
            self._last_key_s, self._held_until_s = last_key_s, now_s + HOLD_S
        if now_s >= self._due_s():
            self.turn(1)
        return min(self._due_s() - now_s, _LONGEST_WAIT_S)

    def caption(self, frame: Frame, width: int, height: int, usable: Collection[str]) -> Grid:
        step, changed = self.steps[self.index], self.changed
        lines = view.caption_lines(step, frame, width - 2, usable, "muted" if changed else "text")
        # Within a step the caption never shrinks, or the plot would jump as the numbers change.
        most_lines, at_width = self._lines_at_width
        most_lines = max(len(lines), most_lines * (at_width == width))
        self._lines_at_width = most_lines, width
        rows = view.caption_rows(most_lines, width, height)
        self._pages = math.ceil(len(lines) / rows)
        self._page = min(self._page, self._pages - 1)
        onward = "more" if self._has_page(1) else "next" if self.replaces_scene(1) else "finish"
        grid = Grid(width, rows + 1)
        place = f"{self.index + 1}/{len(self.steps)}"
        back = "restore" if changed and not self._has_page(-1) else "back"
        if changed:
            step = replace(step, title="Changed: the words may no longer fit", action_ids=[])
        view.draw_heading(grid, step, place, (back, onward), frame.keymap, usable)
        for y, line in enumerate(lines[self._page * rows :][:rows], 1):
            grid.paste(1, y, line)
        return grid

    def _has_page(self, by: int) -> bool:
        return 0 <= self._page + by < self._pages

    def _due_s(self) -> float:
        return max(self._since_s + self.steps[self.index].seconds / self._pages, self._held_until_s)

    def _show(self, index: int) -> None:
        session, step = self._session, self.steps[index]
        self.index, self._page, self._pages, self._lines_at_width = index, 0, 1, (0, 0)
        self._since_s, self.view_to_open = session.real_time.monotonic_s(), f"{step.view}_view"
        session.start_paused(step.setup)
        session.name_orbits(step.request.orbits)
        session.use_options(ViewOptions())
        if not step.setup.calendar.simulated:
            session.take_zone_from(step.setup.place)
            session.use_zone(step.request.tz)
        session.timekeeper.note_typed_time(None if step.request.time is None else step.setup.time_s)
        session.timekeeper.start(step.warp or session.clock.warp, step.paused)
        if session.notices.current is None:  # At the start, the dashboard has given these itself.
            session.notices.warn(step.setup.warnings)
        if step.starts_now:
            session.open_near(session.now_s())
        else:
            session.timekeeper.jump_to(step.setup.time_s)
        self._shown_time_s, self._shown_essence = session.time_s, _essence(session.scene)


def _essence(scene: Scene) -> tuple[object, ...]:
    """What a viewer can change in a scene. Orbits go by name, as time alone may replace them."""
    return (
        scene.orbits.name,
        scene.observer,
        scene.mask,
        scene.model,
        scene.selection,
        scene.rotation,
    )
