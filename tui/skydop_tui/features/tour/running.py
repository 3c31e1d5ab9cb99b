"""`RunningTour`: which step is showing, and when the next is due."""

import math
from collections.abc import Collection

from skydop_engine.sky.scene import Scene
from skydop_tui.canvas.grid import Grid
from skydop_tui.features.tour import view
from skydop_tui.features.tour.tour_file import Step, Tour, check_actions
from skydop_tui.kit.state.frame import Frame, ViewOptions
from skydop_tui.kit.state.session import Bookmark, Session

ONWARD = 1
BACK = -1
HOLD_S = 30.0
"""How long a key holds up a tour that loops."""

_LONGEST_WAIT_S = 1.0  # How many pages share a step's seconds is known only once it is drawn.


class RunningTour:
    """The session's `Guide`. A caption that is too long for the screen is shown in pages."""

    def __init__(self, tour: Tour, session: Session, *, loop: bool = False) -> None:
        check_actions(tour, session.keymap)
        self.loop = loop
        self.bookmark: Bookmark | None = None
        self._view_to_open: str | None = None
        self._steps = tour.steps
        self._session = session

        # The step that is showing, and what it opened with.
        self._index = 0
        self._opening_time_s = 0.0
        self._opening_choices = _choices_in(session.scene)

        # Its caption: the pages, and the most lines that it has had at the present width.
        self._page = 0
        self._pages = 1
        self._most_lines = 0
        self._width = 0

        # The times, on the monotonic clock, by which a loop goes on.
        self._page_opened_s = 0.0
        self._last_key_s = 0.0
        self._held_until_s = -math.inf

    def start(self, bookmark: Bookmark | None = None) -> None:
        """Show the first step. The `bookmark` is the viewer's own scene, restored at the end."""
        self.bookmark = bookmark
        self._session.use_guide(self)
        self._open_step(0)

    def end(self) -> None:
        """Leave the tour. A scene that the viewer has changed stays on screen."""
        session = self._session
        session.use_guide(None)
        if self.bookmark is None or self._changed:
            return
        session.restore(self.bookmark)
        in_real_time = session.clock.warp == 1  # Real time has run on during the tour.
        session.timekeeper.jump_to(session.time_s if in_real_time else self.bookmark.time_s)

    def replaces_scene(self, by: int) -> bool:
        """Whether `turn` would open a step, and so drop what the viewer has changed."""
        if self._has_page(by):
            return False
        return self.loop or self._index + by < len(self._steps)

    def turn(self, by: int) -> None:
        """Go ONWARD or BACK by a page, or else by a step. Going on from the last ends the tour."""
        if self._has_page(by):
            self._open_page(self._page + by)
        elif self.replaces_scene(by):
            self._session.notices.clear()
            self._open_step(self._index_after(by))
        else:
            self.end()

    def take_view_to_open(self) -> str | None:
        view_id = self._view_to_open
        self._view_to_open = None
        return view_id

    def update(self, last_key_s: float) -> float | None:
        if not self.loop:
            return None
        now_s = self._session.real_time.monotonic_s()
        if last_key_s != self._last_key_s:
            self._last_key_s = last_key_s
            self._held_until_s = now_s + HOLD_S
        if now_s >= self._due_s():
            self.turn(ONWARD)
        return min(self._due_s() - now_s, _LONGEST_WAIT_S)

    def caption(self, frame: Frame, width: int, height: int, usable: Collection[str]) -> Grid:
        words_role = "muted" if self._changed else "text"
        lines = view.caption_lines(self._step, frame, width - 2, usable, words_role)
        rows = self._divide_into_pages(len(lines), width, height)

        grid = Grid(width, 1 + rows)
        view.draw_bar(grid, self._bar(), frame.keymap, usable)
        first = self._page * rows
        for y, line in enumerate(lines[first : first + rows], 1):
            grid.paste(1, y, line)
        return grid

    @property
    def _step(self) -> Step:
        return self._steps[self._index]

    @property
    def _changed(self) -> bool:
        """Whether the viewer has left the scene, or the instant, that the caption is about."""
        if self._step.paused and self._session.time_s != self._opening_time_s:
            return True
        return _choices_in(self._session.scene) != self._opening_choices

    def _index_after(self, by: int) -> int:
        """The step that a turn opens. Going back from a changed step restores that step."""
        if by == BACK and self._changed:
            return self._index
        if self.loop:
            return (self._index + by) % len(self._steps)
        return max(self._index + by, 0)

    def _divide_into_pages(self, lines: int, width: int, height: int) -> int:
        """Count the pages that so many lines need, and return the rows of a page."""
        # Within a step the caption never shrinks, or the plot would jump as the numbers change.
        self._most_lines = max(lines, self._most_lines) if width == self._width else lines
        self._width = width

        rows = view.caption_rows(self._most_lines, width, height)
        self._pages = math.ceil(lines / rows)
        self._page = min(self._page, self._pages - 1)
        return rows

    def _bar(self) -> view.CaptionBar:
        if self._has_page(ONWARD):
            onward = "more"
        elif self.replaces_scene(ONWARD):
            onward = "next"
        else:
            onward = "finish"

        position = f"{self._index + 1}/{len(self._steps)}"
        if not self._changed:
            return view.CaptionBar(
                position, self._step.title, self._step.action_ids, "back", onward
            )
        back = "back" if self._has_page(BACK) else "restore"
        return view.CaptionBar(position, "Changed: the words may no longer fit", [], back, onward)

    def _has_page(self, by: int) -> bool:
        return 0 <= self._page + by < self._pages

    def _due_s(self) -> float:
        """When a loop goes on. A step's pages share its seconds."""
        page_ends_s = self._page_opened_s + self._step.seconds / self._pages
        return max(page_ends_s, self._held_until_s)

    def _open_page(self, page: int) -> None:
        self._page = page
        self._page_opened_s = self._session.real_time.monotonic_s()

    def _open_step(self, index: int) -> None:
        self._index = index
        self._pages = 1
        self._most_lines = 0
        self._open_page(0)
        self._view_to_open = f"{self._step.view}_view"

        _set_scene(self._session, self._step)
        self._opening_time_s = self._session.time_s
        self._opening_choices = _choices_in(self._session.scene)


def _set_scene(session: Session, step: Step) -> None:
    """Make the session what it would be if it had been started with a step's flags."""
    setup = step.setup
    request = step.request
    session.start_paused(setup)
    session.name_orbits(request.orbits)
    session.use_options(ViewOptions())
    if not setup.calendar.simulated:
        session.take_zone_from(setup.place)
        session.use_zone(request.tz)

    session.timekeeper.note_typed_time(None if request.time is None else setup.time_s)
    session.timekeeper.start(step.warp or session.clock.warp, paused=step.paused)
    if session.notices.current is None:  # At the start, the dashboard has given these itself.
        session.notices.warn(setup.warnings)
    if step.starts_now:
        session.open_near(session.now_s())
    else:
        session.timekeeper.jump_to(setup.time_s)


def _choices_in(scene: Scene) -> tuple[object, ...]:
    """What a viewer can change in a scene. Orbits go by name, as time alone may replace them."""
    return (
        scene.orbits.name,
        scene.observer,
        scene.mask,
        scene.model,
        scene.selection,
        scene.rotation,
    )
