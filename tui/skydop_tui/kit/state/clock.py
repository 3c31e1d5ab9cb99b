"""Scene time, computed from an anchor and the real time elapsed, so that it never drifts."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from skydop_engine.errors import require_between
from skydop_engine.orbits.protocol import Orbits

WARPS = (1.0, 10.0, 60.0, 300.0, 1800.0, 3600.0)
_SLOWEST_WARP = 0.01
_FASTEST_WARP = 86_400  # A day in a second.


def usual_warp(orbits: Orbits) -> float:
    """A real sky runs in real time, and a simulated one fast enough to see it move."""
    return 60.0 if orbits.simulated else 1.0


def require_warp(warp: float | None) -> None:
    """Refuse a --warp that is out of range."""
    if warp is not None:
        require_between("the size of --warp", abs(warp), _SLOWEST_WARP, _FASTEST_WARP)


@dataclass(frozen=True)
class Clock:
    """Reads `anchor_s` at the monotonic time `anchored_at_s`, and runs `warp` times as fast."""

    anchor_s: float
    anchored_at_s: float
    warp: float
    backwards: bool = False
    paused: bool = False

    @property
    def rate(self) -> float:
        """Seconds of scene time in a real second."""
        if self.paused:
            return 0.0
        return -self.warp if self.backwards else self.warp

    def time_s(self, at_s: float) -> float:
        """The scene time at a monotonic time."""
        return self.anchor_s + self.rate * (at_s - self.anchored_at_s)

    def next_warp(self, faster: bool) -> float:
        """The neighbouring warp among `WARPS`, or the present one at either end."""
        if faster:
            return min((warp for warp in WARPS if warp > self.warp), default=self.warp)
        return max((warp for warp in WARPS if warp < self.warp), default=self.warp)

    def until_next_second_s(self, at_s: float) -> float:
        """Real time until the displayed second changes."""
        if not self.rate:
            return math.inf
        into_second_s = self.time_s(at_s) % 1
        left_s = into_second_s if self.backwards else 1 - into_second_s
        return left_s / self.warp


class Timekeeper:
    """Owns the dashboard's clock: where it stands, its pace, and the jumps that the user made."""

    def __init__(
        self,
        clock: Clock,
        monotonic_s: Callable[[], float],
        limits_s: Callable[[], tuple[float, float]],
    ) -> None:
        """`limits_s` gives the first and last time of the calendar, which the orbits decide."""
        self._clock = clock
        self._monotonic_s = monotonic_s
        self._limits_s = limits_s
        self._jumps = 0
        self._typed_time_s: float | None = None

    @property
    def clock(self) -> Clock:
        return self._clock

    @property
    def time_s(self) -> float:
        """The scene time now, held within the calendar."""
        earliest_s, latest_s = self._limits_s()
        time_s = self._clock.time_s(self._monotonic_s())
        return min(max(time_s, earliest_s), latest_s)

    @property
    def jumps(self) -> int:
        """The count of jumps to a named time. Each starts a plan's span afresh."""
        return self._jumps

    @property
    def typed_time_s(self) -> float | None:
        """The time that the user last typed, at which a plan starts to the second."""
        return self._typed_time_s

    def go_to(self, time_s: float) -> None:
        """Set the time, and keep the pace."""
        self._clock = replace(self._clock, anchor_s=time_s, anchored_at_s=self._monotonic_s())

    def jump_to(self, time_s: float) -> None:
        """Go to a time that the user names, which also starts a plan there."""
        self.go_to(time_s)
        self._jumps += 1

    def note_typed_time(self, time_s: float | None) -> None:
        """Record the time that was typed, or None if the start came from elsewhere."""
        self._typed_time_s = time_s

    def set_paused(self, paused: bool) -> None:
        self.go_to(self.time_s)
        self._clock = replace(self._clock, paused=paused)

    def set_warp(self, warp: float, backwards: bool = False) -> None:
        """Change the pace from this moment on, so that the time does not jump."""
        self.go_to(self.time_s)
        self._clock = replace(self._clock, warp=warp, backwards=backwards)

    def start(self, signed_warp: float, paused: bool) -> None:
        """Set the pace as --warp and --paused do. A negative warp runs backwards."""
        self.set_warp(abs(signed_warp), backwards=signed_warp < 0)
        self.set_paused(paused)

    def use_clock(self, clock: Clock) -> None:
        """Replace the clock whole, such as with one from a bookmark."""
        self._clock = clock
