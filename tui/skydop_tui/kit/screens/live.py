"""`LiveScreen`, the base of every view: a grid of cells that is redrawn as the clock runs."""

import asyncio
import math
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib import import_module
from inspect import isawaitable
from typing import ClassVar

from textual import events
from textual.actions import SkipAction
from textual.app import ComposeResult
from textual.screen import Screen

from skydop_engine.errors import SkydopError
from skydop_engine.sky.passes import degree_step_s
from skydop_tui.canvas.dop_chart import components_of
from skydop_tui.canvas.grid import Grid
from skydop_tui.canvas.labels import LabelPlacer
from skydop_tui.canvas.layout import SMALLEST
from skydop_tui.inputs.places import Place
from skydop_tui.keymap import Groups, actions_of
from skydop_tui.kit.screens.cell_view import CellView
from skydop_tui.kit.screens.host import Host
from skydop_tui.kit.state.chrome import too_small, with_new_clock
from skydop_tui.kit.state.frame import GUIDE_ACTIONS, Frame
from skydop_tui.kit.state.job_cache import JobResult

_CPU_SHARE = 0.07  # Of a core, for drawing: a sky that is slow to draw gets fewer frames.
# Until a satellite has moved this far, or this long has passed, only the clock is redrawn.
_VISIBLE_DEG, _MAX_FRAME_AGE_S = 0.15, 0.9
_JOB_YIELD_S = 0.001  # The sleep between the steps of a job, in which keys are read.
_JOB_PAUSE_AFTER_KEY_S = 0.03
_PROGRESS_GAP_S = 0.5


class LiveScreen(Screen[None], inherit_bindings=False):
    """The base of every view. A subclass defines `draw`, and `do_ID` for each of its own actions.

    The view does not open if its constructor raises a SkydopError.
    """

    GROUPS: ClassVar[Groups]
    """The view's actions. The shell sets them, and the bindings, from the features' `keys`."""
    OVERLAY: ClassVar[bool] = False
    """Whether it is an editor on top of another view, for which a tour waits. The shell sets it."""
    LEAST_ROWS: ClassVar[int] = SMALLEST[1]
    """The fewest rows in which `draw` works, when a caption takes the rest."""
    FRAME_GAP_S: ClassVar[float] = 0.0
    """The least time between frames that no key asks for; infinity for no such frames."""

    def __init__(self, host: Host) -> None:
        super().__init__()
        self.host = host
        self.session = host.session
        self.placer = LabelPlacer()
        self.cells = CellView(host.terminal)
        self._next_frame: asyncio.TimerHandle | None = None
        self._drawn: tuple[Frame, float] | None = None
        self._frame_cost_s = 0.0
        self._caption_rows = 0
        self._step_due_s = math.inf
        self._running_jobs = False
        self._placer_key = host.session.scene, 0, 0

    def draw(self, frame: Frame, width: int, height: int) -> Grid:
        raise NotImplementedError

    def unavailable(self) -> set[str]:
        """The ids of the actions that can do nothing now."""
        scene = self.session.scene
        idle = set(() if self.session.guide else GUIDE_ACTIONS)
        if scene.whole_sphere:
            idle |= {"mask", "save_site"}
        if not scene.mask.parts:
            idle.add("drop_obstacles")
        return idle

    def zone_place(self) -> Place:
        """The place whose time zone `site` means while this view is open."""
        return self.session.place

    def frame(self) -> Frame:
        """The session at this instant, as this view sees it. It changes nothing."""
        unavailable, keys = self.unavailable(), self.session.keymap.keys
        if self.session.guide and not self.OVERLAY:  # The footer must not offer the tour's keys.
            taken = {key for name in GUIDE_ACTIONS for key in keys(name)}
            unavailable |= {a.id for a in actions_of(self.GROUPS) if taken & set(keys(a.id))}
        display = self.host.terminal
        return self.session.frame(display.cell_aspect, display.charts_ready, frozenset(unavailable))

    @property
    def room(self) -> tuple[int, int]:
        """The width and height that `draw` is given: the terminal's, less any caption."""
        width, height = self.app.size
        return width, max(height - self._caption_rows, self.LEAST_ROWS)

    def compose(self) -> ComposeResult:
        yield self.cells

    def on_mount(self) -> None:
        self.redraw()

    def on_resize(self, _: events.Resize) -> None:
        self.redraw()

    def on_screen_resume(self) -> None:
        self.redraw()

    def on_unmount(self) -> None:
        self._cancel_frame()

    def redraw(self) -> None:
        began_s = time.thread_time()
        width, height = self.app.size
        wait_s = self._update_guide()
        self._step_due_s = math.inf if wait_s is None else time.monotonic() + wait_s
        self.session.advance()
        if self.is_current:
            self.session.take_zone_from(self.zone_place())
        frame = self.frame()
        if (frame.scene, width, height) != self._placer_key:
            self._placer_key, self.placer = (frame.scene, width, height), LabelPlacer()
        self._drawn = frame, time.monotonic()
        self._present(too_small(width, height) or self._with_caption(frame))
        self._frame_cost_s += (time.thread_time() - began_s - self._frame_cost_s) / 4
        if self.session.jobs.busy and not self._running_jobs:
            self._running_jobs = True
            self.run_worker(self._run_jobs)  # type: ignore[arg-type]

    def _update_guide(self) -> float | None:
        guide = self.session.guide
        if guide is None or self.OVERLAY or not self.is_active:
            return None
        wait_s = guide.update(self.host.last_key_s)
        view_id, guide.view_to_open = guide.view_to_open, None
        if view_id is not None:
            self.app.call_later(self.attempt, partial(self.host.show_view, view_id))
        return wait_s

    def _with_caption(self, frame: Frame) -> Grid:
        """The view, above a tour's caption. On a low screen the caption covers its last rows."""
        (width, height), guide = self.app.size, self.session.guide
        if guide is None:
            self._caption_rows = 0
            return self.draw(frame, width, height)
        usable = [action.id for action in actions_of(self.GROUPS)]
        usable += () if self.OVERLAY else GUIDE_ACTIONS
        caption = guide.caption(frame, width, height, usable)
        self._caption_rows = caption.height
        grid = Grid(width, height)
        grid.paste(0, 0, self.draw(frame, *self.room))
        grid.paste(0, height - caption.height, caption)
        return grid

    def _present(self, grid: Grid) -> None:
        self.cells.grid = self.host.terminal.fitted(grid)
        self.host.paint(self.cells)
        self._cancel_frame()
        clock = self.session.clock
        wait_s = self._step_due_s - time.monotonic()
        if math.isfinite(self.FRAME_GAP_S) and not clock.paused:
            # Nothing on screen is finer than a second of simulated time.
            until_s = clock.until_next_second_s(self.session.real_time.monotonic_s())
            wait_s = min(max(1 / self.host.terminal.fps, until_s + 0.001), 10, wait_s)
        elif self.session.receiver is not None and self.session.receiver.awaits_more:
            wait_s = min(_MAX_FRAME_AGE_S, wait_s)
        if math.isfinite(wait_s):
            self._next_frame = asyncio.get_running_loop().call_later(wait_s, self._tick)

    def _tick(self) -> None:
        """Draw a timed frame. Called straight from the loop, as a message costs 1/5 of a frame."""
        if not self.is_active or self._drawn is None:
            return  # Behind a dialog nothing is redrawn, though the clock runs on.
        try:
            (frame, drawn_s), time_s = self._drawn, self.session.time_s
            age_s = time.monotonic() - drawn_s
            moved = abs(time_s - frame.time_s) >= _VISIBLE_DEG * degree_step_s(frame.scene)
            due = moved and age_s >= max(self.FRAME_GAP_S, self._frame_cost_s / _CPU_SHARE)
            due |= time.monotonic() >= self._step_due_s - 0.01
            if due or age_s >= _MAX_FRAME_AGE_S or too_small(*self.app.size):
                self.redraw()
            else:
                self._present(with_new_clock(self.cells.grid, replace(frame, time_s=time_s)))
        except Exception as error:  # noqa: BLE001 - raised again where Textual reports it
            self.call_later(_raise, error)

    async def _run_jobs(self) -> None:
        """Run the queued jobs a short step at a time, pausing whenever a key comes."""
        jobs, drawn_s = self.session.jobs, time.monotonic()
        try:
            while jobs.busy:
                await asyncio.sleep(_JOB_YIELD_S)
                since_key_s, began_s = time.monotonic() - self.host.last_key_s, time.thread_time()
                if since_key_s < _JOB_PAUSE_AFTER_KEY_S:
                    continue
                try:
                    outcome = jobs.work()
                except SkydopError as error:
                    self.session.notices.tell(str(error), problem=True)
                    outcome = JobResult.FIRST
                if (
                    outcome is JobResult.UPDATE
                    and not self.session.clock.paused
                    and since_key_s > 1
                ):
                    # Count it as a cost of the next frame, or high warp would leave no idle time.
                    self._frame_cost_s += (time.thread_time() - began_s) / 4
                elif (outcome or time.monotonic() - drawn_s > _PROGRESS_GAP_S) and self.is_current:
                    self.redraw()
                    drawn_s = time.monotonic()
        finally:
            self._running_jobs = False

    def _cancel_frame(self) -> None:
        if self._next_frame is not None:
            self._next_frame.cancel()

    async def action_guide(self, action_id: str) -> None:
        """Run one of a tour's actions. Outside a tour, its key is left to the view."""
        if self.session.guide is None:
            raise SkipAction
        await self.action_do(action_id)

    async def action_do(self, action_id: str) -> None:
        """Run an action, as its key or the palette asks."""
        session, name = self.session, f"do_{action_id}"
        session.notices.clear()
        if hasattr(self, name):
            await self.attempt(getattr(self, name))
        elif action_id in session.keymap.views:
            await self.attempt(partial(self.host.show_view, action_id))
        else:
            module = import_module(session.keymap.actions[action_id].module)
            await self.attempt(partial(getattr(module, name), self))

    async def on_click(self, event: events.Click) -> None:
        """Act on the hotspot under the mouse."""
        x, y = event.screen_x, event.screen_y
        if event.button != 1 or not self.host.terminal.mouse:
            return
        if (spot := self.cells.grid.hotspot_at(x, y)) is None:
            return
        if not spot.values:
            await self.action_do(spot.action_id)
        elif handler := getattr(self, f"click_{spot.action_id}", None):
            self.session.notices.clear()
            await self.attempt(
                partial(handler, spot.values[min(x - spot.box.x, len(spot.values) - 1)])
            )

    def click_time(self, time_s: float) -> None:
        self.session.timekeeper.go_to(time_s)

    def do_next_dop(self) -> None:
        """Chart the next kind of DOP."""
        components = components_of(self.session.scene.model)
        following = (components.index(self.frame().component) + 1) % len(components)
        self.session.use_options(replace(self.session.options, component=components[following]))

    async def attempt(self, act: Callable[[], object]) -> None:
        """Call `act`, awaiting it if need be, and redraw. A SkydopError becomes a notice."""
        try:
            if isawaitable(outcome := act()):
                await outcome
        except SkydopError as error:
            self.session.notices.tell(str(error), problem=True)
        if self.is_active:
            self.redraw()


def _raise(error: Exception) -> None:
    raise error
