"""Mean elements from TLE and OMM files, moved by SGP4."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from sgp4.api import SGP4_ERRORS, WGS72, Satrec, SatrecArray

from skydop_engine.arrays import EVERY, FloatArray, IntArray, Subset
from skydop_engine.errors import SkydopError, require_between
from skydop_engine.geodesy.frames import turned_east
from skydop_engine.geodesy.timescales import DAY_S, gps_from_utc_s, utc_s_from_gps
from skydop_engine.orbits.identity.claims import Claims, Entry
from skydop_engine.orbits.identity.metadata import Metadata
from skydop_engine.orbits.protocol import Kind, RealOrbits
from skydop_engine.orbits.satellite import Satellite, System, in_working_orbit
from skydop_engine.orbits.sgp4_bounds import MotionBounds, motion_bounds_of
from skydop_engine.orbits.timelines import Timelines

_GPS_EPOCH_JD = 2_444_244.5
_SGP4_EPOCH_JD = 2_433_281.5
_J2000_JD = 2_451_545.0
_DAYS_PER_CENTURY = 36_525
_MINUTES_PER_DAY = 1440
_IMPROVED_MODE = "i"  # As opposed to the mode that copies the US Air Force's old code.
_SGP4_XP_TYPE = "4"
_TRANSFER_ECCENTRICITY = 0.3  # Galileo's two eccentric satellites have 0.17.
# For more than this share of a catalogue, moving it all is faster than gathering the sets.
_MOST_GATHERED_SHARE = 0.8


class ElementSet(NamedTuple):
    """One set and its SGP4 record. `epoch_utc_s` counts from 1980-01-06 without leap seconds."""

    satellite: Satellite
    epoch_utc_s: float
    revolutions_per_day: float
    record: Satrec

    @property
    def in_working_orbit(self) -> bool:
        """Whether some GNSS has satellites in service in such an orbit."""
        if not in_working_orbit(self.revolutions_per_day):
            return False
        return bool(self.record.ecco <= _TRANSFER_ECCENTRICITY)


def require_plain_sgp4(ephemeris_type: str | None) -> None:
    if ephemeris_type == _SGP4_XP_TYPE:
        raise SkydopError("the elements are for SGP4-XP, which is not supported")


def element_set(
    satellite: Satellite,
    epoch_utc_s: float,
    revolutions_per_day: float,
    eccentricity: float,
    angles_deg: Sequence[float],
    bstar: float,
) -> ElementSet:
    """Check and prepare a set. The angles are the inclination, node, perigee and mean anomaly."""
    require_between("the mean motion", revolutions_per_day, 0.01, 19, " revolutions a day")
    require_between("the eccentricity", eccentricity, 0, 0.999)
    require_between("the inclination", angles_deg[0], 0, 180, " degrees")
    require_between("an angle", max(angles_deg, key=abs), -360, 360, " degrees")
    require_between("the drag term", bstar, -1000, 1000)

    inclination_rad, node_rad, perigee_rad, mean_anomaly_rad = map(math.radians, angles_deg)
    epoch_days = _GPS_EPOCH_JD - _SGP4_EPOCH_JD + epoch_utc_s / DAY_S
    motion_rad_min = revolutions_per_day * math.tau / _MINUTES_PER_DAY
    record = Satrec()
    record.sgp4init(
        WGS72,
        _IMPROVED_MODE,
        0,  # The catalogue number stays out, since sgp4 refuses large ones.
        epoch_days,
        bstar,
        0,  # SGP4 ignores the first and second derivatives of the mean motion.
        0,
        eccentricity,
        perigee_rad,
        inclination_rad,
        mean_anomaly_rad,
        motion_rad_min,
        node_rad,
    )
    if record.error:
        raise SkydopError(f"SGP4 rejects the orbit: {SGP4_ERRORS[record.error]}")

    if eccentricity > _TRANSFER_ECCENTRICITY and satellite.system is not System.OTHER:
        satellite = replace(satellite, id=satellite.catalogue_id, system=System.OTHER, spare=True)
    return ElementSet(satellite, epoch_utc_s, revolutions_per_day, record)


class ElementSets(RealOrbits):
    """Orbits by SGP4, from each satellite's set nearest each time."""

    kind = Kind.ELEMENTS

    def __init__(
        self, name: str, sets: Sequence[ElementSet], metadata: Metadata | None = None
    ) -> None:
        self.name = name
        owners = _owners_of(sets)
        epochs_s = gps_from_utc_s(np.array([one.epoch_utc_s for one in sets]))
        order = np.lexsort((epochs_s, owners))
        self._sets: list[ElementSet] = [sets[index] for index in order.tolist()]
        self._timelines = Timelines(owners[order], epochs_s[order])
        first_sets = self._timelines.starts.tolist()
        self.satellites = tuple(self._sets[first].satellite for first in first_sets)

        self._periods_s = DAY_S / np.array([one.revolutions_per_day for one in self._sets])
        self.period_s = float(self._periods_s.min())
        self._records = [one.record for one in self._sets]
        self._has_one_set_each = len(sets) == len(self.satellites)

        self._claims: Claims | None = None
        if metadata is not None or not self._has_fixed_ids():
            self._claims = Claims(self._histories(), metadata)
            self.changes_s = self._claims.changes_s()
            self._list_for(float(epochs_s.min()))

    @classmethod
    def of_file(cls, name: str, sets: Sequence[ElementSet]) -> ElementSets:
        """The orbits of one file, whose content as a whole tells which satellites are spares."""
        return cls(name, _with_spares_marked(sets))

    @classmethod
    def pooled(cls, catalogues: Sequence[ElementSets], metadata: Metadata | None) -> ElementSets:
        """The sets of several files as one history, with the PRNs that the metadata gives."""
        name = " + ".join(catalogue.name for catalogue in catalogues)
        sets = [one for catalogue in catalogues for one in catalogue._sets]
        return cls(name, _with_catalogue_numbers(sets), metadata)

    def _has_fixed_ids(self) -> bool:
        """Whether each satellite has an id of its own, and is the same in all its sets."""
        id_count = len({satellite.id for satellite in self.satellites})
        if len(self._sets) == id_count:
            return True
        return len({one.satellite for one in self._sets}) == id_count

    def _histories(self) -> list[list[Entry]]:
        timelines = self._timelines
        entries = [
            Entry(one.satellite, epoch_s, one.in_working_orbit)
            for one, epoch_s in zip(self._sets, timelines.epochs_s.tolist(), strict=True)
        ]
        bounds = zip(timelines.starts.tolist(), timelines.stops.tolist(), strict=True)
        return [entries[start:stop] for start, stop in bounds]

    def satellites_at(self, time_s: float) -> tuple[Satellite, ...]:
        return self.satellites if self._claims is None else self._claims.satellites_at(time_s)

    def periods_s(self) -> FloatArray:
        return np.asarray(np.maximum.reduceat(self._periods_s, self._timelines.starts))

    def epochs_s(self, near_s: float) -> FloatArray:
        if self._has_one_set_each:
            return self._timelines.epochs_s
        return np.asarray(self._timelines.nearest_epochs_s(np.array([near_s]), EVERY)[0])

    def ages_s(self, times_s: FloatArray, subset: Subset = EVERY) -> FloatArray:
        return np.abs(times_s[:, None] - self._timelines.nearest_epochs_s(times_s, subset))

    @cached_property
    def _motion_bounds(self) -> MotionBounds:
        return motion_bounds_of(self._records, self._periods_s)

    def motion_bounds(self, first_s: float, last_s: float, subset: Subset = EVERY) -> FloatArray:
        bounds, lasting_s = self._motion_bounds
        ends_s = np.array([first_s, last_s])
        first_sets, last_sets = self._timelines.nearest(ends_s, subset)
        oldest_s = np.abs(ends_s[:, None] - self._timelines.epochs_s[first_sets]).max(axis=0)
        certain = (first_sets == last_sets) & (oldest_s < lasting_s[first_sets])
        return np.where(certain, bounds[:, first_sets], np.inf)

    def positions_ecef_m(self, times_s: FloatArray, subset: Subset = EVERY) -> FloatArray:
        wanted = np.arange(len(self.satellites))[subset]
        if not (len(wanted) and len(times_s)):
            return np.empty((len(times_s), len(wanted), 3))

        utc_s = utc_s_from_gps(times_s)
        if not self._has_one_set_each:
            teme_km = self._teme_by_nearest_km(self._timelines.nearest(times_s, subset), utc_s)
        elif len(wanted) > _MOST_GATHERED_SHARE * len(self._records):
            teme_km = _teme_km(self._all_records, utc_s)[wanted]
        else:
            teme_km = _teme_km(self._gathered(wanted.tolist()), utc_s)
        teme_m = 1000 * teme_km.swapaxes(0, 1)
        return turned_east(teme_m, -_sidereal_rad(utc_s)[:, None])

    def _teme_by_nearest_km(self, nearest: IntArray, utc_s: FloatArray) -> FloatArray:
        """Positions (S, T, 3) from the sets `nearest` (T, S)."""
        time_count, satellite_count = nearest.shape
        teme_km = np.empty((satellite_count, time_count, 3))
        keeps_its_set = (nearest == nearest[0]).all(axis=0)
        if keeps_its_set.any():
            records = self._gathered(nearest[0, keeps_its_set].tolist())
            teme_km[keeps_its_set] = _teme_km(records, utc_s)

        for satellite in np.flatnonzero(~keeps_its_set).tolist():
            its_sets = nearest[:, satellite]
            for index in np.unique(its_sets).tolist():
                served = its_sets == index
                teme_km[satellite, served] = _teme_km(self._gathered([index]), utc_s[served])[0]
        return teme_km

    @cached_property
    def _all_records(self) -> SatrecArray:
        return SatrecArray(self._records)

    def _gathered(self, indices: list[int]) -> SatrecArray:
        return SatrecArray([self._records[index] for index in indices])


def _teme_km(records: SatrecArray, utc_s: FloatArray) -> FloatArray:
    """Positions in SGP4's frame of the true equator and mean equinox, shape (S, T, 3)."""
    days, time_of_day_s = np.divmod(utc_s, DAY_S)
    errors, teme_km, _ = records.sgp4(_GPS_EPOCH_JD + days, time_of_day_s / DAY_S)
    # sgp4 can return finite coordinates beside an error, as for a satellite that has decayed.
    teme_km[errors != 0] = np.nan
    return np.asarray(teme_km)


def _sidereal_rad(utc_s: FloatArray) -> FloatArray:
    """Greenwich mean sidereal time (IAU 1982), with UTC for UT1: they differ by under 0.004°."""
    days, time_of_day_s = np.divmod(utc_s, DAY_S)
    centuries = (_GPS_EPOCH_JD - _J2000_JD + days + time_of_day_s / DAY_S) / _DAYS_PER_CENTURY
    ahead_of_utc_s = 24_110.54841 + centuries * (8_640_184.812866 + centuries * 0.093104)
    sidereal_s = (ahead_of_utc_s + time_of_day_s) % DAY_S
    return np.asarray(sidereal_s * (math.tau / DAY_S))


def _owners_of(sets: Sequence[ElementSet]) -> IntArray:
    """The index of each set's satellite, counted in the order in which they first appear."""
    indices: dict[int | str, int] = {}
    keys = (one.satellite.norad or one.satellite.id for one in sets)
    return np.array([indices.setdefault(key, len(indices)) for key in keys])


def _with_spares_marked(sets: Sequence[ElementSet]) -> Sequence[ElementSet]:
    """The sets of a file, with satellites outside a working orbit marked as spare or not.

    If most of the file is GNSS, all such satellites are spares. If some of it is, only those with
    a GNSS name are. If none of it is, none are, since they are then what the file is for.
    """
    gnss_count = sum(one.satellite.system is not System.OTHER for one in sets)
    if not gnss_count:
        return [_marked(one, spare=False) if one.satellite.spare else one for one in sets]
    if 2 * gnss_count < len(sets):
        return sets
    return [one if one.in_working_orbit else _marked(one, spare=True) for one in sets]


def _marked(one: ElementSet, *, spare: bool) -> ElementSet:
    return one._replace(satellite=replace(one.satellite, spare=spare))


def _with_catalogue_numbers(sets: Sequence[ElementSet]) -> Sequence[ElementSet]:
    """The sets, where one with no catalogue number takes that of one with its name or its id."""
    if all(one.satellite.norad for one in sets):
        return sets
    known = [one.satellite for one in sets if one.satellite.norad]
    norad_by_name = {satellite.name: satellite.norad for satellite in known}
    norad_by_id = {satellite.id: satellite.norad for satellite in known}

    def numbered(satellite: Satellite) -> Satellite:
        norad = satellite.norad or norad_by_name.get(satellite.name)
        satellite = replace(satellite, norad=norad or norad_by_id.get(satellite.id))
        if satellite.has_prn:
            return satellite
        return replace(satellite, id=satellite.catalogue_id)

    return [one._replace(satellite=numbered(one.satellite)) for one in sets]
