"""The age of real orbits at the time for which they are used."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.geodesy.timescales import DAY_S, HOUR_S
from skydop_engine.orbits.protocol import GRACE_S, Kind, Orbits, RealOrbits, SpanS

STALE_AFTER_S = 30 * DAY_S
EPHEMERIS_LIFE_S = 2 * HOUR_S
_LOW_ORBIT_PERIOD_S = 4 * HOUR_S
_MINUTE_S = 60

# GPS almanacs against later orbits: age in days, and the median error of direction in degrees.
_AGES_DAYS = (12, 79, 174, 447)
_MEDIAN_ERRORS_DEG = (0.03, 0.7, 3.3, 11.0)


@dataclass(frozen=True)
class Age:
    """The age of orbits. `age_s` is the median satellite's, and is negative before its epoch.

    `span_s` is the nearest unbroken run of records, and `beyond_s` is how far the time lies outside
    it. `gap_s` is the break between two runs in which the time lies, if it does.
    """

    kind: Kind
    epoch_s: float
    age_s: float
    oldest_s: float
    stale_satellites: int
    span_s: SpanS | None
    beyond_s: float
    low_orbits: bool
    gap_s: SpanS | None = None

    @property
    def stale(self) -> bool:
        return abs(self.age_s) > STALE_AFTER_S

    @property
    def uncovered(self) -> bool:
        """Whether the time is outside the span of precise orbits, which then give no positions."""
        return self.kind is Kind.PRECISE and abs(self.beyond_s) > GRACE_S

    @property
    def extrapolated(self) -> bool:
        return self.kind is not Kind.PRECISE and abs(self.beyond_s) > EPHEMERIS_LIFE_S

    @property
    def own_time_s(self) -> float:
        """A time at which the orbits are at their best."""
        if self.span_s is None:
            return self.epoch_s
        middle_s = sum(self.span_s) / 2
        return middle_s // _MINUTE_S * _MINUTE_S

    @property
    def likely_error_deg(self) -> float:
        """The median direction error of stale orbits, capped at the last measured value."""
        age_s = abs(self.age_s) if self.stale else self.oldest_s
        log_days = np.log(max(age_s / DAY_S, 1))
        log_error = np.interp(log_days, np.log(_AGES_DAYS), np.log(_MEDIAN_ERRORS_DEG))
        return float(np.exp(log_error))


def age_at(orbits: Orbits, time_s: float) -> Age | None:
    """The age of orbits at a scene time; None if they are simulated or have no satellites."""
    if not isinstance(orbits, RealOrbits) or not orbits.satellites:
        return None
    epochs_s = orbits.epochs_s(time_s)
    epoch_s = middle_epoch_s(epochs_s)
    ages_s = np.abs(epochs_s - time_s)
    span_s = orbits.span_near(time_s)
    first_s, last_s = span_s or (time_s, time_s)
    gaps_s = _gaps_s(orbits, time_s, time_s)
    return Age(
        kind=orbits.kind,
        epoch_s=epoch_s,
        age_s=time_s - epoch_s,
        oldest_s=float(ages_s.max()),
        stale_satellites=int((ages_s > STALE_AFTER_S).sum()),
        span_s=span_s,
        beyond_s=time_s - min(max(time_s, first_s), last_s),
        low_orbits=orbits.period_s < _LOW_ORBIT_PERIOD_S,
        gap_s=gaps_s[0] if gaps_s else None,
    )


def middle_epoch_s(epochs_s: FloatArray) -> float:
    """The median of some epochs. It is always one of them: the later of two in the middle."""
    middle = len(epochs_s) // 2
    return float(np.partition(epochs_s, middle)[middle])


def _gaps_s(orbits: Orbits, first_s: float, last_s: float) -> list[SpanS]:
    """The breaks between runs of records that lie, at least in part, between two times."""
    spans_s = orbits.spans_s if isinstance(orbits, RealOrbits) else ()
    return [
        (end_s, restart_s)
        for (_, end_s), (restart_s, _) in pairwise(spans_s)
        if end_s < last_s and first_s < restart_s
    ]


def worst_times_s(orbits: Orbits, first_s: float, last_s: float) -> list[float]:
    """The times of a span that may be furthest from any record: its ends, and within each gap."""
    middles_s = (sum(gap_s) / 2 for gap_s in _gaps_s(orbits, first_s, last_s))
    within_s = [min(max(middle_s, first_s), last_s) for middle_s in middles_s]
    return [first_s, *within_s, last_s]


def hard_limits_s(orbits: Orbits, near_s: float | None = None) -> SpanS | None:
    """The span of precise orbits, which have no positions outside it; None for any others.

    Given a time, it is the nearest part of the span that has no gap.
    """
    if not isinstance(orbits, RealOrbits) or orbits.kind is not Kind.PRECISE:
        return None
    return orbits.span_s if near_s is None else orbits.span_near(near_s)
