"""Where each satellite of a log stood: by the orbits, or else as the receiver listed it."""

from typing import NamedTuple

import numpy as np

from skydop_engine.accuracy.least_squares import Model
from skydop_engine.arrays import BoolArray, FloatArray, IntArray
from skydop_engine.geodesy.frames import angles_from_enu, directions_enu
from skydop_engine.geodesy.observer import Observer
from skydop_engine.geodesy.timescales import HOUR_S
from skydop_engine.masks.mask import Mask
from skydop_engine.orbits.protocol import Orbits
from skydop_engine.orbits.satellite import Satellite, System
from skydop_engine.receiver.comparison import OTHER_SKY_DEG, matched
from skydop_engine.receiver.report import ListedSatellite
from skydop_engine.receiver.signals import Signals
from skydop_engine.sky.scene import Scene
from skydop_engine.sky.sightlines import Interpolator, worth_interpolating
from skydop_engine.sky.snapshot import Sighting, Status

_MOST_UNKNOWN = 400  # A larger catalogue is not of navigation satellites, but for those it names.
_WELL_DOWN_DEG, _MOST_TRACKED_DOWN = -5.0, 0.1


class Placed(NamedTuple):
    """A run of epochs, with a column for each of `Columns.satellites`. All are (T, C).

    A direction is NaN where it is not known, and `predicted` where it comes from the orbits.
    The orbits are `contradicted` if the receiver plainly had another sky; they are then not used.
    """

    cn0_dbhz: FloatArray
    azimuth_deg: FloatArray
    elevation_deg: FloatArray
    predicted: BoolArray
    contradicted: bool


class Columns:
    """Gives each satellite one lasting column. Those of the orbits come first."""

    def __init__(self, orbits: Orbits | None) -> None:
        listed = orbits.satellites if orbits else ()
        few = len(listed) <= _MOST_UNKNOWN
        wanted = [n for n, one in enumerate(listed) if few or one.system is not System.OTHER]
        self.orbits, self._subset = orbits, np.array(wanted, dtype=int)
        self.satellites = [listed[index] for index in wanted]
        self.in_orbits = len(wanted)
        self.by_id = {one.id: n for n, one in enumerate(self.satellites) if one.has_prn}
        """The column of each id that a receiver uses."""

    def place(self, signals: Signals, observer: Observer | None) -> Placed:
        epochs, count = len(signals.gps_s), self.in_orbits
        predicted_deg = np.full((2, epochs, count), np.nan)
        if count and observer is not None and signals.dated:
            predicted_deg[:] = angles_from_enu(self._directions_enu(signals.gps_s, observer))
            self._match_nameless(signals, predicted_deg)
        columns = self.columns_of(signals.ids)
        cn0_dbhz = np.full((epochs, len(self.satellites)), np.nan, dtype=np.float32)
        angles_deg = np.full((2, *cn0_dbhz.shape), np.nan)
        cn0_dbhz[:, columns] = signals.cn0_dbhz
        if signals.angles_deg is not None:
            angles_deg[:, :, columns] = signals.angles_deg
        contradicted = _contradicted(predicted_deg, angles_deg[..., :count], cn0_dbhz[:, :count])
        predicted = np.zeros(cn0_dbhz.shape, dtype=bool)
        if not contradicted:
            predicted[:, :count] = ~np.isnan(predicted_deg[1])
            np.copyto(angles_deg[..., :count], predicted_deg, where=predicted[:, :count])
        return Placed(cn0_dbhz, angles_deg[0], angles_deg[1], predicted, contradicted)

    def columns_of(self, ids: tuple[str, ...]) -> IntArray:
        for name in ids:
            if name not in self.by_id:
                self.by_id[name] = len(self.satellites)
                self.satellites.append(Satellite(name, System(name[0])))
        return np.array([self.by_id[name] for name in ids], dtype=int)

    def _directions_enu(self, times_s: FloatArray, observer: Observer) -> FloatArray:
        assert self.orbits is not None
        scene = Scene(self.orbits, observer, Model.RECEIVER, Mask(0))
        steps_s = np.diff(times_s)
        in_order = len(steps_s) > 0 and steps_s.min() > 0 and steps_s.max() < HOUR_S
        if in_order and worth_interpolating(scene, times_s):
            return Interpolator(scene, self._subset, *times_s[[0, -1]]).at(times_s).directions_enu
        return scene.directions_enu(times_s, self._subset)

    def _match_nameless(self, signals: Signals, predicted_deg: FloatArray) -> None:
        """Pair ids that the orbits lack with their satellites that have no PRN, by direction."""
        taken = set(self.by_id.values())
        free = [n for n in range(self.in_orbits) if n not in taken]
        for at, name in enumerate(signals.ids if free and signals.angles_deg is not None else ()):
            assert signals.angles_deg is not None
            listed = np.flatnonzero(~np.isnan(signals.angles_deg[1, :, at]))
            if self.by_id.get(name, self.in_orbits) >= self.in_orbits and len(listed):
                row = listed[len(listed) // 2]
                azimuth_deg, elevation_deg = signals.angles_deg[:, row, at].tolist()
                entry = ListedSatellite(name, azimuth_deg, elevation_deg, None)
                nameless = [
                    Sighting(self.satellites[n], azimuth, elevation, Status.USED, index=n)
                    for n, (azimuth, elevation) in zip(
                        free, predicted_deg[:, row, free].T, strict=True
                    )
                ]
                if pair := matched([entry], nameless).get(name):
                    self.by_id[name] = pair.index
                    free.remove(pair.index)


def _contradicted(predicted_deg: FloatArray, listed_deg: FloatArray, strength: FloatArray) -> bool:
    """Whether most listed satellites stand elsewhere, or many tracked ones should be well down."""
    known = ~np.isnan(predicted_deg[1])
    if (both := known & ~np.isnan(listed_deg[1])).any():
        ours, theirs = (
            directions_enu(*side[:, both][:, ::7]) for side in (predicted_deg, listed_deg)
        )
        return bool(np.median((ours * theirs).sum(axis=-1)) < np.cos(np.radians(OTHER_SKY_DEG)))
    heard_deg = predicted_deg[1][known & ~np.isnan(strength)]
    return bool(np.count_nonzero(heard_deg < _WELL_DOWN_DEG) > _MOST_TRACKED_DOWN * len(heard_deg))
