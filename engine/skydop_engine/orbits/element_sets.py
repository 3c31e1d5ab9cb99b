"""Mean elements from TLE and OMM files, moved by SGP4."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from sgp4.api import SGP4_ERRORS, WGS72, Satrec, SatrecArray

from skydop_engine.arrays import EVERY, FloatArray, IntArray, Subset
from skydop_engine.errors import SkydopError, require_between
from skydop_engine.geodesy.earth import WGS84
from skydop_engine.geodesy.frames import turned_east
from skydop_engine.geodesy.timescales import DAY_S, gps_from_utc_s, utc_s_from_gps
from skydop_engine.orbits.protocol import Kind, RealOrbits
from skydop_engine.orbits.satellite import Satellite, System, in_working_orbit

if TYPE_CHECKING:
    from skydop_engine.orbits.identity.claims import Claims
    from skydop_engine.orbits.identity.metadata import Metadata

_GPS_EPOCH_JD = 2_444_244.5
_SGP4_EPOCH_JD = 2_433_281.5
_KEY_S = 2.0**35  # Longer than any epochs span, so that one sorted key holds satellite and time.
_TRANSFER_ECCENTRICITY = 0.3  # Galileo's two eccentric satellites have 0.17.


class ElementSet(NamedTuple):
    """One set and its SGP4 record. `epoch_utc_s` counts from 1980-01-06 without leap seconds."""

    satellite: Satellite
    epoch_utc_s: float
    revolutions_per_day: float
    record: Any


def element_set(
    satellite: Satellite,
    epoch_utc_s: float,
    revolutions_per_day: float,
    eccentricity: float,
    angles_deg: tuple[float, float, float, float],
    drag: float,
) -> ElementSet:
    """Check and prepare a set. Angles: inclination, node, perigee, mean anomaly. `drag` is B*."""
    require_between("the mean motion", revolutions_per_day, 0.01, 19, " revolutions a day")
    require_between("the eccentricity", eccentricity, 0, 0.999)
    require_between("the inclination", angles_deg[0], 0, 180, " degrees")
    require_between("an angle", max(angles_deg, key=abs), -360, 360, " degrees")
    require_between("the drag term", drag, -1000, 1000)
    inclination, node, perigee, mean = map(math.radians, angles_deg)
    epoch_days = _GPS_EPOCH_JD - _SGP4_EPOCH_JD + epoch_utc_s / DAY_S
    motion = revolutions_per_day * math.tau / 1440
    record = Satrec()
    # The catalogue number stays out, since sgp4 refuses large ones. It ignores the two rates.
    shape = eccentricity, perigee, inclination, mean, motion, node
    record.sgp4init(WGS72, "i", 0, epoch_days, drag, 0, 0, *shape)
    if record.error:
        raise SkydopError(f"SGP4 rejects the orbit: {SGP4_ERRORS[record.error]}")
    if eccentricity > _TRANSFER_ECCENTRICITY and satellite.system is not System.OTHER:
        ident = str(satellite.norad or satellite.id)
        satellite = replace(satellite, id=ident, system=System.OTHER, spare=True)
    return ElementSet(satellite, epoch_utc_s, revolutions_per_day, record)


class ElementSets(RealOrbits):
    """Orbits by SGP4, from each satellite's set nearest each time."""

    kind = Kind.ELEMENTS

    def __init__(self, name: str, sets: Sequence[ElementSet]) -> None:
        """The orbits of one file."""
        self._arrange(name, _with_spares_marked(sets), None)

    @classmethod
    def pooled(cls, catalogues: Sequence[ElementSets], metadata: Metadata | None) -> ElementSets:
        """The sets of several files as one history, with the PRNs that the metadata gives."""
        pool, name = cls.__new__(cls), " + ".join(catalogue.name for catalogue in catalogues)
        sets = [one for catalogue in catalogues for one in catalogue._sets]
        pool._arrange(name, _numbered(sets), metadata)
        return pool

    def _arrange(self, name: str, sets: Sequence[ElementSet], metadata: Metadata | None) -> None:
        numbers: dict[int | str, int] = {}
        keys = (one.satellite.norad or one.satellite.id for one in sets)
        owners = np.array([numbers.setdefault(key, len(numbers)) for key in keys])
        epochs_s = gps_from_utc_s(np.array([one.epoch_utc_s for one in sets]))
        order = np.lexsort((epochs_s, owners))
        self.name = name
        self._sets: list[ElementSet] = [sets[at] for at in order.tolist()]
        self._epochs_s, owners = epochs_s[order], owners[order]
        self._bounds = np.searchsorted(owners, np.arange(len(numbers) + 1))
        keys_s = owners * _KEY_S + self._epochs_s
        self._handovers_s = (keys_s[1:] + keys_s[:-1]) / 2
        self._periods_s = DAY_S / np.array([one.revolutions_per_day for one in self._sets])
        self.period_s = float(self._periods_s.min())
        self._records = [one.record for one in self._sets]
        self._every = SatrecArray(self._records) if len(sets) == len(numbers) else None

        self.satellites = tuple(self._sets[at].satellite for at in self._bounds[:-1].tolist())
        self._claims: Claims | None = None
        ids = {satellite.id for satellite in self.satellites}
        constant = len(sets) == len(ids) or len({one.satellite for one in sets}) == len(ids)
        if metadata is not None or not constant:
            self._claims = self._claims_of(metadata)
            self.changes_s = self._claims.changes_s()
            self.satellites = self._claims.satellites_at(float(epochs_s.min()))
            self._listed_for_s = float(epochs_s.min())

    def _claims_of(self, metadata: Metadata | None) -> Claims:
        from skydop_engine.orbits.identity.claims import Claims, Entry

        entries = [
            Entry(one.satellite, epoch_s, _working(one))
            for one, epoch_s in zip(self._sets, self._epochs_s.tolist(), strict=True)
        ]
        return Claims([entries[a:b] for a, b in pairwise(self._bounds.tolist())], metadata)

    def satellites_at(self, time_s: float) -> tuple[Satellite, ...]:
        return self.satellites if self._claims is None else self._claims.satellites_at(time_s)

    def periods_s(self) -> FloatArray:
        return np.asarray(np.maximum.reduceat(self._periods_s, self._bounds[:-1]))

    def _nearest(self, times_s: FloatArray, subset: Subset) -> IntArray:
        """The index of each satellite's set nearest each time, shape (T, S)."""
        indices = np.arange(len(self.satellites))[subset]
        nearest = np.searchsorted(self._handovers_s, indices * _KEY_S + times_s[:, None], "right")
        return np.asarray(nearest.clip(self._bounds[indices], self._bounds[indices + 1] - 1))

    def epochs_s(self, near_s: float) -> FloatArray:
        if self._every is not None:
            return self._epochs_s
        return np.asarray(self._epochs_s[self._nearest(np.array([near_s]), EVERY)[0]])

    def ages_s(self, times_s: FloatArray, subset: Subset = EVERY) -> FloatArray:
        return np.abs(times_s[:, None] - self._epochs_s[self._nearest(times_s, subset)])

    @cached_property
    def _motion(self) -> tuple[FloatArray, FloatArray]:
        return _motion_bounds(self._records, self._periods_s)

    def motion_bounds(self, first_s: float, last_s: float, subset: Subset = EVERY) -> FloatArray:
        ends_s, (bounds, lasting_s) = np.array([first_s, last_s]), self._motion
        first, last = self._nearest(ends_s, subset)
        ages_s = np.abs(ends_s[:, None] - self._epochs_s[first]).max(axis=0)
        return np.where((first == last) & (ages_s < lasting_s[first]), bounds[:, first], np.inf)

    def positions_ecef_m(self, times_s: FloatArray, subset: Subset = EVERY) -> FloatArray:
        wanted = np.arange(len(self.satellites))[subset]
        if not (len(wanted) and len(times_s)):
            return np.empty((len(times_s), len(wanted), 3))
        days, seconds = np.divmod(utc_s_from_gps(times_s), DAY_S)
        dates_jd, fractions = _GPS_EPOCH_JD + days, seconds / DAY_S
        if self._every is not None:
            teme_km = self._teme_km(wanted, dates_jd, fractions)
        else:
            nearest = self._nearest(times_s, subset)
            steady = (nearest == nearest[0]).all(axis=0)
            teme_km = np.empty((len(wanted), len(times_s), 3))
            if steady.any():
                teme_km[steady] = self._teme_km(nearest[0, steady], dates_jd, fractions)
            for column in np.flatnonzero(~steady).tolist():
                for at in np.unique(nearest[:, column])[:, None]:
                    rows = nearest[:, column] == at
                    teme_km[column, rows] = self._teme_km(at, dates_jd[rows], fractions[rows])[0]
        return turned_east(1000 * teme_km.swapaxes(0, 1), -_sidereal_rad(days, seconds)[:, None])

    def _teme_km(self, which: IntArray, dates_jd: FloatArray, fractions: FloatArray) -> FloatArray:
        """Positions from some of the sets, shape (S, T, 3)."""
        most = self._every is not None and len(which) > 0.8 * len(self._records)
        records: Any = (
            self._every if most else SatrecArray([self._records[n] for n in which.tolist()])
        )
        errors, teme_km, _ = records.sgp4(dates_jd, fractions)
        # sgp4 can return finite coordinates beside an error, as for a satellite that has decayed.
        teme_km[errors != 0] = np.nan
        return np.asarray(teme_km[which] if most else teme_km)


def _motion_bounds(records: Sequence[Any], periods_s: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Each set's `motion_bounds` (2, S), and for how long from its epoch they hold (S,).

    Kepler's laws give them, with margins for all that SGP4 adds in that time. Later, its series
    for drag may diverge and move a satellite at any speed. Symbols are those of Spacetrack
    Report 3, and lengths are in Earth radii.
    """
    elements = np.array([(one.a, one.ecco, one.inclo, one.bstar) for one in records])
    axis, eccentricity, inclination, drag = elements.T
    motion_rad_s, km = math.tau / periods_s, 1000 / WGS84.radius_m
    # The margins cover drag, J2 and J3, and in proportion to the eccentricity the Sun and Moon.
    widest = 1.05 * eccentricity + 0.007
    tame = (axis * (1 - eccentricity) > 1 + 220 * km) & (widest < 0.9) & (periods_s < 1.5 * DAY_S)
    tame &= inclination < math.radians(170)  # J3's term is singular at 180°.
    with np.errstate(all="ignore"):
        rate_rad_s = 1.03 * motion_rad_s * np.sqrt((1 + widest) / (1 - widest) ** 3)
        xi = 1 / (axis - 1 - 78 * km)
        eta = axis * eccentricity * xi
        # This is at least |C1|. While C1 t < 0.001, drag changes the axis by under 0.4 %, the mean
        # motion by under 1 % and the eccentricity by under 0.003.
        c1_per_s = 1.5 * np.abs(drag) * (42 * km * xi) ** 4 * motion_rad_s * axis
        c1_per_s *= (1 + 1.5 * eta**2 + 5 * eccentricity * eta) / (1 - eta**2) ** 3.5
        lasting_s = np.minimum(0.001 / c1_per_s - periods_s, 30 * DAY_S**2 / periods_s)
    bounds = 1.005 * axis * (1 + widest) * WGS84.radius_m, rate_rad_s + WGS84.rate_rad_s
    return np.array(bounds), np.where(tame, lasting_s, 0)


def _working(one: ElementSet) -> bool:
    return in_working_orbit(one.revolutions_per_day) and one.record.ecco <= _TRANSFER_ECCENTRICITY


def _with_spares_marked(sets: Sequence[ElementSet]) -> Sequence[ElementSet]:
    """The sets of a file, with those that are outside a working orbit marked as spare.

    That is all such if most of the file is GNSS, those with a GNSS name if some of it is, and
    none otherwise, since they are then what the file is for.
    """
    navigating = sum(one.satellite.system is not System.OTHER for one in sets)
    if not navigating:
        return [_as_spare(one, False) if one.satellite.spare else one for one in sets]
    if 2 * navigating < len(sets):
        return sets
    return [one if _working(one) else _as_spare(one, True) for one in sets]


def _as_spare(one: ElementSet, spare: bool) -> ElementSet:
    return one._replace(satellite=replace(one.satellite, spare=spare))


def _numbered(sets: Sequence[ElementSet]) -> Sequence[ElementSet]:
    """Give a set that has no catalogue number that of a set with its name, or else its id."""
    if all(one.satellite.norad for one in sets):
        return sets
    known = [one.satellite for one in sets if one.satellite.norad]
    by_name, by_id = {s.name: s.norad for s in known}, {s.id: s.norad for s in known}

    def numbered(satellite: Satellite) -> Satellite:
        norad = satellite.norad or by_name.get(satellite.name) or by_id.get(satellite.id)
        ident = satellite.id if satellite.has_prn else str(norad or satellite.id)
        return replace(satellite, id=ident, norad=norad)

    return [one._replace(satellite=numbered(one.satellite)) for one in sets]


def _sidereal_rad(days: FloatArray, seconds: FloatArray) -> FloatArray:
    """Greenwich mean sidereal time (IAU 1982), with UTC for UT1: they differ by under 0.004°."""
    centuries = (_GPS_EPOCH_JD - 2_451_545.0 + days + seconds / DAY_S) / 36_525
    ahead_s = 24_110.54841 + centuries * (8_640_184.812866 + centuries * 0.093104)
    return np.asarray((ahead_s + seconds) % DAY_S * (math.tau / DAY_S))
