"""Everything that decides a sky, apart from the time."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from skydop_engine.arrays import EVERY, BoolArray, FloatArray, IntArray, Subset
from skydop_engine.dop import Model
from skydop_engine.earth import Rotation
from skydop_engine.frames import enu_axes_ecef, turned_east
from skydop_engine.mask import Mask
from skydop_engine.observer import Observer
from skydop_engine.orbits.protocol import Orbits
from skydop_engine.satellite import System
from skydop_engine.selection import Selection

_DEFAULT_MASK = Mask()
_DEFAULT_SELECTION = Selection()
_TURNING = Rotation()


@dataclass(frozen=True)
class Scene:
    orbits: Orbits
    observer: Observer
    model: Model
    mask: Mask = _DEFAULT_MASK
    selection: Selection = _DEFAULT_SELECTION
    rotation: Rotation = _TURNING

    @property
    def whole_sphere(self) -> bool:
        """At the geocentre there is no horizon and no mask."""
        return self.observer.at_centre_of(self.orbits.earth)

    @cached_property
    def eligible(self) -> BoolArray:
        """Which satellites are healthy and selected, shape (S,)."""
        satellites = self.orbits.satellites
        return np.array([one.healthy and self.selection.admits(one) for one in satellites])

    @cached_property
    def systems(self) -> IntArray:
        """Each satellite's system, by its place in `System`, shape (S,)."""
        order = list(System)
        return np.array([order.index(one.system) for one in self.orbits.satellites])

    def directions_enu(
        self, times_s: FloatArray, subset: Subset = EVERY, lags_s: FloatArray | None = None
    ) -> FloatArray:
        """Unit vectors from the observer to the satellites, shape (T, S, 3).

        `lags_s` (T,) holds the Earth back by so much turning, in place of the scene's rotation.
        """
        earth, observer = self.orbits.earth, self.observer
        positions_m = self.orbits.positions_ecef_m(times_s, subset)
        if lags_s is None and self.rotation != _TURNING:
            lags_s = self.rotation.lags_s(times_s)
        if lags_s is not None:
            positions_m = turned_east(positions_m, earth.rate_rad_s * lags_s[:, None])
        axes = enu_axes_ecef(observer.latitude_deg, observer.longitude_deg)
        enu_m = (positions_m - observer.position_ecef_m(earth)) @ axes.T
        directions: FloatArray = enu_m / np.sqrt((enu_m * enu_m).sum(axis=-1, keepdims=True))
        return directions

    def hides(self, azimuth_deg: FloatArray, elevation_deg: FloatArray) -> BoolArray:
        if self.whole_sphere:
            return np.zeros(elevation_deg.shape, dtype=bool)
        return self.mask.hides(azimuth_deg, elevation_deg)

    def shows(self, elevation_deg: FloatArray) -> BoolArray:
        """Whether directions are above the horizon, where there is one."""
        return elevation_deg >= (-90.0 if self.whole_sphere else 0.0)
