"""`Frame`: all that a view is drawn from."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Literal, NamedTuple, Protocol

from skydop_engine.jobs import Job
from skydop_engine.orbits.satellite import Satellite
from skydop_engine.sky import events, forecast
from skydop_engine.sky.scene import Scene
from skydop_engine.sky.snapshot import Sky, sky_at
from skydop_tui.canvas.grid import Grid
from skydop_tui.canvas.labels import LabelPlacer
from skydop_tui.keymap import Keymap
from skydop_tui.kit.state.clock import Clock
from skydop_tui.kit.state.job_cache import Cached, JobCache
from skydop_tui.notation.times import Calendar

if TYPE_CHECKING:  # Importing it would slow the start of every run that has no receiver.
    from skydop_engine.receiver.checking.evidence import Evidence

_SMALL_SKY_SATELLITES = 40
GUIDE_ACTIONS = ("tour_next", "tour_back", "tour_end")
"""While a guide runs, the keys of these come before a view's own, unless the view is an overlay."""


class Notice(NamedTuple):
    """A message above the footer. A `problem` stays until the next key."""

    text: str
    problem: bool = False


class Receiver(Protocol):
    """What other features may ask of a receiver or a log. The receiver feature provides it."""

    by_strength: bool
    """Whether the plot shows the signals so far, and the table is in order of strength."""

    def update(self) -> None:
        """Take the latest report, and move the session's clock and place to it."""

    def sky(self, scene: Scene) -> Sky | None:
        """The sky that it reports; None while there is no report to show."""

    def table_order(self, scene: Scene) -> list[Satellite] | None:
        """The satellites of that sky, as its table lists them."""

    def draw(self, frame: "Frame", width: int, height: int, placer: LabelPlacer) -> Grid | None:
        """Draw the receiver's version of the Sky view; None at another time or place."""

    def absence(self, frame: "Frame") -> Notice:
        """Why `draw` gave nothing, what shows instead, and which key goes back."""

    def resume(self) -> None:
        """Go back to the receiver's place, and to the present or to the start of the log."""

    def evidence(self) -> "Job[Evidence]":
        """Collect the observations from which a horizon is learned."""

    def close(self) -> None: ...


class Guide(Protocol):
    """A running tour, which shows a caption under whichever view is open."""

    view_to_open: str | None
    """The view that a new step asks for. The screen opens it, and sets this to None."""

    def update(self, last_key_s: float) -> float | None:
        """Go on if the next step is due. Returns the seconds to wait, or None for no timer."""

    def caption(self, frame: "Frame", width: int, height: int, usable: Collection[str]) -> Grid:
        """The caption for a terminal of this size. `usable` are the actions that work there."""


@dataclass(frozen=True)
class Frame:
    """The session at one instant. `activity` is a download or the like, for the status line."""

    scene: Scene
    time_s: float
    calendar: Calendar
    place_name: str | None
    clock: Clock
    selected: str | None
    trails: bool
    unsaved: bool
    notice: Notice | None
    keymap: Keymap
    cell_aspect: float
    charts_ready: bool
    activity: str | None
    jobs: JobCache
    receiver: Receiver | None
    component: str
    """The kind of DOP that charts show, such as hdop."""
    unavailable: frozenset[str] = frozenset()
    """The ids of the actions that can do nothing now, which the footer leaves out."""

    @property
    def eager(self) -> Literal["always", "updates"]:
        """Which jobs start before the frame is drawn. On a small sky all do, as they are quick."""
        return "always" if len(self.scene.orbits.satellites) <= _SMALL_SKY_SATELLITES else "updates"

    def sky(self, scene: Scene) -> Sky:
        """The receiver's sky while there is one, and otherwise the predicted sky."""
        return (self.receiver and self.receiver.sky(scene)) or sky_at(scene, self.time_s)

    def upcoming_event(self) -> Cached[events.Event]:
        """The next event that matters. It is not fresh while the search is under way."""
        scene = self.scene
        if len(scene.orbits.satellites) > events.MOST_SATELLITES:
            return Cached(None, True)
        start_s = events.scan_start_s(scene, self.time_s)
        changes, fresh = self.jobs.get(
            "events", scene, start_s, lambda _: events.scan(scene, start_s), self.eager
        )
        if changes is None or not fresh or not changes.covers(self.time_s):
            return Cached(None, False)
        return Cached(events.next_event(scene, changes, self.time_s), True)

    def dop_forecast(
        self, scene: Scene, columns: int, slot: str = "forecast"
    ) -> Cached[forecast.Forecast]:
        """The DOP round this frame's time, for a sparkline of so many columns."""
        column = forecast.column_of(self.time_s, columns)
        start = partial(forecast.forecast, scene, column, columns)
        latest, fresh = self.jobs.get(slot, (scene, columns), column, start, self.eager)
        if latest is None or len(latest.columns.pdop) != columns:
            return Cached(None, False)
        return Cached(latest, fresh and abs(latest.first_column + latest.now_column - column) < 3)
