"""`Session`: the state of one run of the dashboard, which every view shares."""

import time
from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from typing import Any, TypeVar

from skydop_engine.geodesy.earth import Rotation
from skydop_engine.jobs import Job
from skydop_engine.masks.mask import Mask
from skydop_engine.orbits.age import age_at
from skydop_engine.orbits.protocol import Orbits
from skydop_engine.sky.selection import Selection
from skydop_tui.canvas.dop_chart import components_of
from skydop_tui.inputs.masks import MaskChanges
from skydop_tui.inputs.places import Place
from skydop_tui.inputs.scene import Setup, default_model, require_real, scene_at, zone_named
from skydop_tui.keymap import Keymap
from skydop_tui.kit.state.clock import Clock
from skydop_tui.kit.state.frame import Frame, Guide, Notice, Receiver
from skydop_tui.kit.state.job_cache import JobCache
from skydop_tui.notation.ages import age_warnings, format_dated
from skydop_tui.notation.text import Remark, sentence
from skydop_tui.notation.times import Calendar

T = TypeVar("T")
_NOTICE_S = 6.0
_BOOKMARKED = (
    "scene", "place", "mask_changes", "kept_mask", "mask_place", "lent_mask", "orbit_names",
    "selected", "clock", "_default_model", "zone", "zone_name", "component", "trails",
)  # fmt: skip


def usual_warp(orbits: Orbits) -> float:
    return 60.0 if orbits.simulated else 1.0


class Session:
    """The scene, the clock and the notice. A feature keeps its private data in `state`."""

    def __init__(self, setup: Setup, keymap: Keymap) -> None:
        self.keymap, self.zone = keymap, setup.calendar.zone
        self.monotonic_s: Callable[[], float] = time.monotonic
        self.wall_clock: Callable[[], datetime] = partial(datetime.now, UTC)
        self.jobs = JobCache()
        self.receiver: Receiver | None = None
        self.watching = False
        """Whether frames go on while paused, to see if more is written to a log that has ended."""
        self.guide: Guide | None = None
        self.component = "pdop"
        self.zone_place: Place | None = None
        """The place that the zone `site` is taken from, while a view is about other sites."""
        self.zone_name: str | None = None
        """The zone as it was typed. With `site`, the zone follows the place."""
        self.notice: Notice | None = None
        self.activity: str | None = None
        self.trails, self.charts_ready = True, False
        self.jumps = 0
        """Counts the jumps to a named time. Each starts a plan's span afresh."""
        self.typed_time_s: float | None = None
        """The time that the user last typed, at which a plan starts to the second."""
        self._notice_since_s = 0.0
        self._states: dict[type, Any] = {}
        self.start_paused(setup)

    def start_paused(self, setup: Setup) -> None:
        """Replace the scene, the place and the time."""
        self.close_receiver()
        self.opened_with = setup
        self.scene, self.place, self.mask_changes = setup.scene, setup.place, setup.mask_changes
        self.kept_mask = setup.scene.mask
        """The last mask that came from flags or a file, and so needs no saving."""
        self.mask_place = setup.place
        """Where the mask was last edited or opened, to which its obstacles belong."""
        self.lent_mask: Mask | None = None
        """The mask of a figure of the paper, which goes when the place or the orbits change."""
        self.orbit_names: tuple[str, ...] | None = ()
        """The orbits as --orbits would name them; None for a design that is not saved."""
        self.selected: str | None = None
        warp = usual_warp(self.scene.orbits)
        self.clock = Clock(setup.time_s, self.monotonic_s(), warp, paused=True)
        self._default_model = default_model(self.scene.orbits)

    def bookmark(self) -> Callable[[], None]:
        """A function that brings back the present scene, place, time and zone."""
        kept, time_s = {name: getattr(self, name) for name in _BOOKMARKED}, self.time_s

        def come_back() -> None:
            vars(self).update(kept)
            self.jump_to(self.time_s if self.clock.warp == 1 else time_s)  # Real time runs on.

        return come_back

    def state(self, kind: type[T]) -> T:
        """A feature's own state, made on first use and kept while other views are open."""
        if kind not in self._states:
            self._states[kind] = kind()
        state: T = self._states[kind]
        return state

    @property
    def calendar(self) -> Calendar:
        return Calendar(self.scene.orbits.simulated, self.zone)

    @property
    def time_s(self) -> float:
        earliest_s, latest_s = self.calendar.limits_s
        return min(max(self.clock.time_s(self.monotonic_s()), earliest_s), latest_s)

    @property
    def unsaved(self) -> bool:
        return self.scene.mask != self.kept_mask

    def frame(self, cell_aspect: float, unavailable: frozenset[str] = frozenset()) -> Frame:
        if self.receiver is not None:
            self.receiver.update()
        self.scene = self.scene.listed_for(self.time_s)
        # A problem waits for a key. So does any notice while paused, so that nothing is sent.
        expires = self.notice is not None and not self.notice.problem and not self.clock.paused
        if expires and self.monotonic_s() - self._notice_since_s > _NOTICE_S:
            self.notice = None
        return Frame(
            scene=self.scene,
            time_s=self.time_s,
            calendar=self.calendar,
            place_name=self.place.name,
            clock=self.clock,
            selected=self.selected,
            trails=self.trails,
            unsaved=self.unsaved,
            notice=self.notice,
            keymap=self.keymap,
            cell_aspect=cell_aspect,
            charts_ready=self.charts_ready,
            activity=self.activity,
            jobs=self.jobs,
            receiver=self.receiver,
            component=self.component
            if self.component in components_of(self.scene.model)
            else "pdop",
            unavailable=unavailable,
        )

    def tell(self, text: str, problem: bool = False) -> None:
        """Add to the notice on screen, which the next key clears."""
        text = sentence(text)
        if self.notice is not None:
            text = f"{self.notice.text.rstrip('.')}. {text}"
            problem = problem or self.notice.problem
        self.notice = Notice(text, problem)
        self._notice_since_s = self.monotonic_s()

    def warn(self, warnings: list[str]) -> None:
        for warning in sorted(warnings, key=lambda text: isinstance(text, Remark))[:2]:
            self.tell(warning, problem=not isinstance(warning, Remark))
        if len(warnings) > 2:
            self.tell(f"{len(warnings) - 2} more like these.", problem=True)

    def reporting(self, job: Job[T], doing: str) -> Job[T]:
        """Run a job inside another, with its progress as the notice."""
        try:
            while True:
                share = next(job)
                self.notice = Notice(f"{doing}: {100 * share:.0f} %")
                yield share
        except StopIteration as end:
            result: T = end.value
            return result
        finally:
            self.notice = None

    def open_near(self, time_s: float) -> None:
        """Go to a time or, if the orbits are stale or do not cover it, to the orbits' own time."""
        age = age_at(self.scene.orbits, time_s)
        if age is not None and (age.stale or age.uncovered):
            time_s = age.own_time_s
            self.tell(
                f"These orbits are {format_dated(age)}, so the clock is set to that date. "
                f"{self.keymap.shown('go_to_time')} goes to another time.",
                problem=True,
            )
        else:
            self.warn(age_warnings(age))
        self.jump_to(time_s)
        self.realign_earth(time_s)

    def go_to(self, time_s: float) -> None:
        self.clock = replace(self.clock, anchor_s=time_s, anchored_at_s=self.monotonic_s())

    def jump_to(self, time_s: float) -> None:
        """Go to a time that the user names, which also starts a plan there."""
        self.go_to(time_s)
        self.jumps += 1

    def realign_earth(self, time_s: float) -> None:
        """Put the Earth at its true angle for `time_s`, undoing any lag from stopping it."""
        rotation = Rotation(None if self.scene.rotation.turning else time_s)
        self.scene = replace(self.scene, rotation=rotation)

    def set_mask(self, mask: Mask) -> None:
        self.mask_changes = self.mask_changes.with_edit(self.scene.mask, mask)
        self.scene, self.mask_place = replace(self.scene, mask=mask), self.place

    def use_zone(self, name: str | None) -> None:
        self.zone, self.zone_name = zone_named(name, self.zone_place or self.place), name

    def take_zone_from(self, place: Place | None) -> None:
        self.zone_place = place
        if self.zone_name is not None:
            self.use_zone(self.zone_name)

    def _return_lent_mask(self) -> None:
        if self.scene.mask == self.lent_mask:
            self.mask_changes, self.kept_mask = MaskChanges(), Mask()
            self.scene = replace(self.scene, mask=self.kept_mask)
        self.lent_mask = None

    def move_to(self, place: Place) -> None:
        """Observe from a place. A site brings its own mask; any other keeps the one in force.

        The obstacles of a saved site stay behind if any was measured, since they stand there.
        """
        self._return_lent_mask()
        if place.mask is None:
            mask = self.scene.mask
            if mask.obstacles and mask == self.place.mask:
                self.kept_mask = mask.with_parts(())
                self.scene = replace(self.scene, mask=self.kept_mask)
            self.mask_changes = self.mask_changes.with_edit(Mask(), self.scene.mask)
        else:
            self.mask_changes, self.kept_mask, self.mask_place = MaskChanges(), place.mask, place
        self.place, self.scene = place, scene_at(self.scene, place, self.mask_changes)
        self.take_zone_from(None)

    def use_orbits(self, orbits: Orbits, as_edit: bool = False) -> None:
        """Change the orbits. Editing a design keeps the model, the time and the Earth's angle."""
        if self.receiver is not None:
            require_real(orbits)
            self.scene = replace(self.scene, orbits=orbits)
            self.warn(age_warnings(age_at(orbits, self.time_s)))
            return
        self._return_lent_mask()
        time_s, model, before = self.time_s, self.scene.model, self.scene.orbits
        if not as_edit and default_model(orbits) != self._default_model:
            model = self._default_model = default_model(orbits)
        self.scene = replace(self.scene, orbits=orbits, model=model, selection=Selection())
        self.selected = None
        if orbits.simulated != before.simulated:
            time_s = self.calendar.now_s(self.wall_clock())
            self.clock = replace(self.clock, warp=usual_warp(orbits), backwards=False)
            if not orbits.simulated:  # A lesson's stopped Earth must not pass for the real sky.
                self.scene = replace(self.scene, rotation=Rotation())
        elif as_edit:
            return
        self.open_near(time_s)

    def close_receiver(self) -> None:
        if self.receiver is not None:
            self.receiver.close()
        self.receiver = None
