"""A receiver's report as a sky, compared with the satellites that orbits predict."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from skydop_engine.arrays import EVERY, FloatArray, Subset
from skydop_engine.geodesy.frames import directions_enu
from skydop_engine.geodesy.timescales import DAY_S
from skydop_engine.orbits.protocol import Kind, RealOrbits
from skydop_engine.orbits.satellite import Satellite, System
from skydop_engine.receiver.report import ListedSatellite, Report
from skydop_engine.sky.scene import Scene
from skydop_engine.sky.snapshot import Sighting, Sky, Status, sightings_at, sky_of_sightings

_SAME_DIRECTION_DEG = 3.0  # Receivers round to whole degrees, from almanacs of their own.
OTHER_SKY_DEG = 10.0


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


def matched(heard: Sequence[ListedSatellite], predicted: Sequence[Sighting]) -> dict[str, Sighting]:
    """Each listed satellite's prediction: by id or, lacking a PRN, by system and direction."""
    by_id = {seen.satellite.id: seen for seen in predicted if seen.satellite.has_prn}
    pairs = {entry.id: by_id[entry.id] for entry in heard if entry.id in by_id}
    unpaired = [entry for entry in heard if entry.id not in pairs and entry.azimuth_deg is not None]
    nameless = [seen for seen in predicted if not seen.satellite.has_prn]
    if unpaired and nameless:
        here, there = (
            directions_enu(*np.array([(s.azimuth_deg, s.elevation_deg) for s in side]).T)
            for side in (unpaired, nameless)
        )
        cosines, taken = here @ there.T, set()
        close = np.argwhere(cosines > math.cos(math.radians(_SAME_DIRECTION_DEG))).tolist()
        for row, column in sorted(close, key=lambda at: -cosines[at[0], at[1]]):
            name, system = unpaired[row].id, nameless[column].satellite.system
            if name not in pairs and column not in taken and system in (name[0], System.OTHER):
                pairs[name] = nameless[column]
                taken.add(column)
    return pairs


def unlisted(predicted: Sequence[Sighting], pairs: dict[str, Sighting]) -> list[Sighting]:
    """The predicted satellites that should be in use, but that the receiver does not list."""
    paired = {seen.index for seen in pairs.values()}
    return [seen for seen in predicted if seen.status is Status.USED and seen.index not in paired]


def compare_report(scene: Scene, report: Report, time_s: float) -> ReceivedSky:
    """Compare a report with a scene. Only systems in the report can be `not heard`.

    The DOP counts the satellites that the receiver uses and the scene's mask and selection admit.
    A satellite that is listed but not used is `excluded`.
    """
    predicted = sightings_at(scene, time_s)
    pairs = matched(report.satellites, predicted)
    shown, angles_deg = [], []
    for entry in report.satellites:
        source = pairs.get(entry.id, entry) if entry.azimuth_deg is None else entry
        azimuth_deg, elevation_deg = source.azimuth_deg, source.elevation_deg
        if azimuth_deg is not None and elevation_deg is not None and elevation_deg >= 0:
            shown.append(entry)
            angles_deg.append((azimuth_deg, elevation_deg))

    sightings, receptions = [], []
    masked = scene.mask.hides(*np.array(angles_deg).reshape(-1, 2).T).tolist()
    for entry, direction_deg, hidden in zip(shown, angles_deg, masked, strict=True):
        prediction, finding = pairs.get(entry.id), None
        status = Status.MASKED if hidden else Status.USED
        if not (entry.used and scene.selection.admits(entry.satellite)):
            status = Status.EXCLUDED
        if prediction and prediction.status is Status.UNHEALTHY and not entry.used:
            status = Status.UNHEALTHY
        if entry.cn0_dbhz is not None:
            finding = Discrepancy.BEHIND_MASK if hidden else None
        elif prediction and prediction.status is Status.USED:
            finding = Discrepancy.NOT_HEARD
        climb_deg_s = prediction.climb_deg_s if prediction else 0.0
        sightings.append(Sighting(entry.satellite, *direction_deg, status, climb_deg_s))
        receptions.append(Reception(entry.cn0_dbhz, entry.used, prediction, finding))

    systems = {entry.id[0] for entry in report.satellites}
    for prediction in unlisted(predicted, pairs):
        if prediction.satellite.system in systems:
            sightings.append(replace(prediction, status=Status.EXCLUDED))
            receptions.append(Reception(None, False, prediction, Discrepancy.NOT_HEARD))
    return ReceivedSky(sky_of_sightings(sightings, scene.model), tuple(receptions))
