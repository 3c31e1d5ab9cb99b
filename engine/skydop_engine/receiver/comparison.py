"""A receiver's report as a sky, compared with the satellites that orbits predict."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from skydop_engine.arrays import EVERY, FloatArray, Subset
from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.frames import directions_enu
from skydop_engine.geodesy.observer import Observer
from skydop_engine.geodesy.timescales import DAY_S
from skydop_engine.orbits.protocol import Kind, RealOrbits
from skydop_engine.orbits.satellite import Satellite, System
from skydop_engine.receiver.report import ListedSatellite, Report
from skydop_engine.sky.scene import Scene
from skydop_engine.sky.selection import Selection
from skydop_engine.sky.snapshot import Sighting, Sky, Status, sightings_at, sky_of_sightings

_SAME_DIRECTION_DEG = 3.0  # Receivers round to whole degrees, from almanacs of their own.


class NoOrbits(RealOrbits):
    """Empty orbits, for a scene that has only a receiver."""

    name = "no orbits"
    kind = Kind.MIXED
    satellites: tuple[Satellite, ...] = ()
    period_s = DAY_S / 2

    def epochs_s(self, near_s: float) -> FloatArray:
        return np.empty(0)

    def positions_ecef_m(self, times_s: FloatArray, subset: Subset = EVERY) -> FloatArray:
        return np.empty((len(times_s), 0, 3))


class Discrepancy(StrEnum):
    """A disagreement between the receiver and the prediction about one satellite."""

    NOT_HEARD = "not heard"
    BEHIND_MASK = "heard behind the mask"


@dataclass(frozen=True)
class Reception:
    """How one sighting is received. `predicted` is None if the orbits do not show it."""

    cn0_dbhz: float | None
    used_by_receiver: bool
    predicted: Sighting | None
    finding: Discrepancy | None


@dataclass(frozen=True)
class ReceivedSky:
    """A sky with a reception for each sighting: those listed, then those only predicted."""

    sky: Sky
    receptions: tuple[Reception, ...]


def matched(
    listed: Sequence[ListedSatellite], predicted: Sequence[Sighting]
) -> dict[str, Sighting]:
    """Each listed satellite's prediction: by id or, lacking a PRN, by system and direction."""
    by_id = {seen.satellite.id: seen for seen in predicted if seen.satellite.has_prn}
    pairs = {entry.id: by_id[entry.id] for entry in listed if entry.id in by_id}
    unpaired = [one for one in listed if one.id not in pairs and one.azimuth_deg is not None]
    nameless = [seen for seen in predicted if not seen.satellite.has_prn]
    if unpaired and nameless:
        pairs |= _matched_by_direction(unpaired, nameless)
    return pairs


def _matched_by_direction(
    listed: Sequence[ListedSatellite], predicted: Sequence[Sighting]
) -> dict[str, Sighting]:
    """Pair satellites that stand in the same direction, the closest first, and each only once."""
    cosines = _directions_enu(listed) @ _directions_enu(predicted).T
    is_close = cosines > math.cos(math.radians(_SAME_DIRECTION_DEG))
    closest_first = np.argsort(-cosines[is_close], kind="stable")

    pairs = {}
    taken_columns = set()
    for row, column in np.argwhere(is_close)[closest_first].tolist():
        entry = listed[row]
        prediction = predicted[column]
        system_fits = prediction.satellite.system in (entry.satellite.system, System.OTHER)
        if system_fits and entry.id not in pairs and column not in taken_columns:
            pairs[entry.id] = prediction
            taken_columns.add(column)
    return pairs


def _directions_enu(satellites: Sequence[ListedSatellite | Sighting]) -> FloatArray:
    azimuth_deg = np.array([one.azimuth_deg for one in satellites])
    elevation_deg = np.array([one.elevation_deg for one in satellites])
    return directions_enu(azimuth_deg, elevation_deg)


def compare_report(scene: Scene, report: Report, time_s: float) -> ReceivedSky:
    """Compare a report with a scene. Only systems in the report can be `not heard`.

    The DOP counts the satellites that the receiver uses and the scene's mask and selection admit.
    A satellite that is listed but not used is `excluded`.
    """
    predicted = sightings_at(scene, time_s)
    pairs = matched(report.satellites, predicted)
    entries, angles_deg = _above_horizon(report.satellites, pairs)
    azimuths_deg, elevations_deg = np.array(angles_deg).reshape(-1, 2).T
    are_hidden = scene.mask.hides(azimuths_deg, elevations_deg).tolist()

    sightings = []
    receptions = []
    for entry, direction_deg, hidden in zip(entries, angles_deg, are_hidden, strict=True):
        prediction = pairs.get(entry.id)
        status = _status(entry, prediction, scene.selection, hidden)
        climb_deg_s = prediction.climb_deg_s if prediction else 0.0
        sightings.append(Sighting(entry.satellite, *direction_deg, status, climb_deg_s))
        discrepancy = _discrepancy(entry, prediction, hidden)
        receptions.append(Reception(entry.cn0_dbhz, entry.used, prediction, discrepancy))

    for prediction in _unlisted(report, predicted, pairs):
        sightings.append(replace(prediction, status=Status.EXCLUDED))
        receptions.append(
            Reception(
                cn0_dbhz=None,
                used_by_receiver=False,
                predicted=prediction,
                finding=Discrepancy.NOT_HEARD,
            )
        )
    return ReceivedSky(sky_of_sightings(sightings, scene.model), tuple(receptions))


def _above_horizon(
    listed: Sequence[ListedSatellite], pairs: dict[str, Sighting]
) -> tuple[list[ListedSatellite], list[tuple[float, float]]]:
    """The listed satellites that are up, and their angles: as listed, or else as predicted."""
    entries = []
    angles_deg = []
    for entry in listed:
        source = pairs.get(entry.id, entry) if entry.azimuth_deg is None else entry
        azimuth_deg, elevation_deg = source.azimuth_deg, source.elevation_deg
        if azimuth_deg is not None and elevation_deg is not None and elevation_deg >= 0:
            entries.append(entry)
            angles_deg.append((azimuth_deg, elevation_deg))
    return entries, angles_deg


def _status(
    entry: ListedSatellite, prediction: Sighting | None, selection: Selection, hidden: bool
) -> Status:
    if not entry.used and prediction and prediction.status is Status.UNHEALTHY:
        return Status.UNHEALTHY
    if not (entry.used and selection.admits(entry.satellite)):
        return Status.EXCLUDED
    return Status.MASKED if hidden else Status.USED


def _discrepancy(
    entry: ListedSatellite, prediction: Sighting | None, hidden: bool
) -> Discrepancy | None:
    if entry.cn0_dbhz is not None:
        return Discrepancy.BEHIND_MASK if hidden else None
    if prediction and prediction.status is Status.USED:
        return Discrepancy.NOT_HEARD
    return None


def _unlisted(
    report: Report, predicted: Sequence[Sighting], pairs: dict[str, Sighting]
) -> list[Sighting]:
    """The satellites of the report's systems that should be in use, but that it does not list."""
    system_letters = {entry.id[0] for entry in report.satellites}
    paired = {seen.index for seen in pairs.values()}
    usable = [seen for seen in predicted if seen.status is Status.USED]
    return [
        seen
        for seen in usable
        if seen.satellite.system in system_letters and seen.index not in paired
    ]


def refuse_geocentre(observer: Observer | None) -> None:
    """Check the place that is given for a receiver, if one is."""
    if observer is not None and observer.geocentric:
        raise SkydopError("a receiver cannot be at the geocentre")
