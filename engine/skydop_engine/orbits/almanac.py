"""Kepler orbits with a drifting node, as almanacs give them (IS-GPS-200, table 20-IV)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import EVERY, BoolArray, FloatArray, IntArray, Subset
from skydop_engine.errors import require_between
from skydop_engine.geodesy.earth import WGS84
from skydop_engine.geodesy.frames import ecef_from_orbit
from skydop_engine.geodesy.timescales import ERA_WEEKS, WEEK_S
from skydop_engine.orbits.kepler import in_plane, mean_motion_rad_s, period_s
from skydop_engine.orbits.protocol import Kind, RealOrbits
from skydop_engine.orbits.satellite import Satellite

_ERA_S = ERA_WEEKS * WEEK_S


@dataclass(frozen=True)
class AlmanacEntry:
    """One satellite's elements. A week below 1024 may belong to any era of GPS time."""

    satellite: Satellite
    week: int
    time_of_week_s: float
    semi_major_axis_m: float
    eccentricity: float
    inclination_rad: float
    node_at_week_start_rad: float
    node_rate_rad_s: float
    perigee_rad: float
    mean_anomaly_rad: float

    def __post_init__(self) -> None:
        require_between("the week", self.week, 0, 9999)
        require_between("the time of applicability", self.time_of_week_s, 0, WEEK_S, " s")
        require_between("the eccentricity", self.eccentricity, 0, 0.95)
        perigee_km = self.semi_major_axis_m * (1 - self.eccentricity) / 1000
        require_between("the perigee's radius", perigee_km, 6500, 500_000, " km")
        require_between("the inclination", self.inclination_rad, -math.pi, math.pi, " rad")
        require_between("the rate of right ascension", self.node_rate_rad_s, -1e-5, 1e-5, " rad/s")
        # Study almanacs go beyond one turn. Several turns can only be degrees or damage.
        for angle_rad in (self.node_at_week_start_rad, self.perigee_rad, self.mean_anomaly_rad):
            require_between("an angle", angle_rad, -26, 26, " rad")


class Almanac(RealOrbits):
    """Orbits from an almanac. A 10-bit week is taken in the era nearest the time asked for.

    A satellite with several entries, as in almanacs joined into one file, uses the nearest.
    """

    kind = Kind.ALMANAC

    def __init__(self, name: str, entries: Sequence[AlmanacEntry]) -> None:
        self.name = name
        self._choices = _choices_of(entries)

        self._healthy = np.array([entry.satellite.healthy for entry in entries])
        healthy = self._healthy[self._choices]
        self._health_varies = bool((healthy != healthy[0]).any())
        self.satellites = tuple(
            replace(entries[first].satellite, healthy=bool(ever_healthy))
            for first, ever_healthy in zip(self._choices[0], healthy.any(axis=0), strict=True)
        )

        weeks = np.array([entry.week for entry in entries])
        times_of_week_s = np.array([entry.time_of_week_s for entry in entries])
        self._written_epochs_s = weeks * WEEK_S + times_of_week_s
        self._era_unknown = weeks < ERA_WEEKS
        self._elements = np.array([_earth_fixed_elements(entry) for entry in entries]).T
        self.period_s = period_s(min(entry.semi_major_axis_m for entry in entries))

    def epochs_s(self, near_s: float) -> FloatArray:
        _, epochs_s = self._nearest(np.array([near_s]), EVERY)
        return np.asarray(epochs_s[0])

    def ages_s(self, times_s: FloatArray, subset: Subset = EVERY) -> FloatArray:
        _, epochs_s = self._nearest(times_s, subset)
        return np.abs(times_s[:, None] - epochs_s)

    def healthy_at(self, times_s: FloatArray, subset: Subset = EVERY) -> BoolArray | None:
        if not self._health_varies:
            return None
        entries, _ = self._nearest(times_s, subset)
        return self._healthy[entries]

    def positions_ecef_m(self, times_s: FloatArray, subset: Subset = EVERY) -> FloatArray:
        entries, epochs_s = self._nearest(times_s, subset)
        orbit = _EarthFixedElements(*self._elements[:, entries])
        age_s = times_s[:, None] - epochs_s
        mean_anomaly_rad = orbit.mean_anomaly_rad + mean_motion_rad_s(orbit.axis_m) * age_s
        radius_in_axes, true_anomaly_rad = in_plane(mean_anomaly_rad, orbit.eccentricity)
        return ecef_from_orbit(
            orbit.axis_m * radius_in_axes,
            true_anomaly_rad + orbit.perigee_rad,
            orbit.inclination_rad,
            orbit.node_longitude_rad + orbit.node_rate_rad_s * age_s,
        )

    def _nearest(self, times_s: FloatArray, subset: Subset) -> tuple[IntArray, FloatArray]:
        """The entries to use, shape (S,) or (T, S), and their epochs, shape (T, S)."""
        times_s = times_s[:, None]
        nearest, *others = self._choices[:, subset]
        epochs_s = self._epochs_in_era_s(nearest, times_s)
        for other in others:
            other_epochs_s = self._epochs_in_era_s(other, times_s)
            nearer = np.abs(other_epochs_s - times_s) < np.abs(epochs_s - times_s)
            nearest = np.where(nearer, other, nearest)
            epochs_s = np.where(nearer, other_epochs_s, epochs_s)
        return nearest, epochs_s

    def _epochs_in_era_s(self, entries: IntArray, times_s: FloatArray) -> FloatArray:
        """The epochs of entries, with 10-bit weeks moved to the era nearest each time."""
        written_s = self._written_epochs_s[entries]
        eras_later = np.maximum(np.round((times_s - written_s) / _ERA_S), 0)
        return np.where(self._era_unknown[entries], written_s + eras_later * _ERA_S, written_s)


class _EarthFixedElements[T](NamedTuple):
    """Elements whose node is a longitude at the epoch, with the Earth's rotation in its rate."""

    axis_m: T
    eccentricity: T
    inclination_rad: T
    node_longitude_rad: T
    node_rate_rad_s: T
    perigee_rad: T
    mean_anomaly_rad: T


def _earth_fixed_elements(entry: AlmanacEntry) -> _EarthFixedElements[float]:
    return _EarthFixedElements(
        axis_m=entry.semi_major_axis_m,
        eccentricity=entry.eccentricity,
        inclination_rad=entry.inclination_rad,
        node_longitude_rad=entry.node_at_week_start_rad - WGS84.rate_rad_s * entry.time_of_week_s,
        node_rate_rad_s=entry.node_rate_rad_s - WGS84.rate_rad_s,
        perigee_rad=entry.perigee_rad,
        mean_anomaly_rad=entry.mean_anomaly_rad,
    )


def _choices_of(entries: Sequence[AlmanacEntry]) -> IntArray:
    """Indices (K, S) whose row k has each satellite's kth entry, or its first if it has fewer."""
    indices_by_id: dict[str, list[int]] = {}
    for index, entry in enumerate(entries):
        indices_by_id.setdefault(entry.satellite.id, []).append(index)

    most_entries = max(map(len, indices_by_id.values()))
    columns = []
    for indices in indices_by_id.values():
        padding = [indices[0]] * (most_entries - len(indices))
        columns.append(indices + padding)
    return np.array(columns).T
