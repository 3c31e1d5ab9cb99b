"""The scene, and the directions and visibility of its satellites."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from skydop_engine.accuracy.least_squares import Model
from skydop_engine.arrays import EVERY, BoolArray, FloatArray, IntArray, Subset
from skydop_engine.errors import ArgumentTypeError, require_type
from skydop_engine.geodesy.earth import Rotation
from skydop_engine.geodesy.frames import angles_from_enu, enu_axes_ecef, turned_east
from skydop_engine.geodesy.observer import Observer
from skydop_engine.masks.mask import Mask
from skydop_engine.orbits.protocol import Orbits, RealOrbits
from skydop_engine.orbits.satellite import SYSTEMS, Satellite
from skydop_engine.sky.selection import Selection

_DEFAULT_MASK = Mask()
_DEFAULT_SELECTION = Selection()
_TURNING = Rotation()


@dataclass(frozen=True)
class Scene:
    """Everything that decides a sky, apart from the time."""

    orbits: Orbits
    observer: Observer
    model: Model
    mask: Mask = _DEFAULT_MASK
    selection: Selection = _DEFAULT_SELECTION
    rotation: Rotation = _TURNING
    _remembered: list[Any] = field(default_factory=list, compare=False, repr=False)
    """The last question to `offsets_at_nodes_m`, and its positions. Changed copies share it."""

    def __post_init__(self) -> None:
        if not hasattr(self.orbits, "positions_ecef_m"):
            wanted = "a Constellation, or the first of the two values from read_orbits"
            raise ArgumentTypeError(f"orbits must be {wanted}, not {type(self.orbits).__name__}")
        require_type("observer", self.observer, Observer, "an Observer")
        require_type("mask", self.mask, Mask, "a Mask")
        # A model given as a string becomes the enum member, so that `is` comparisons work.
        object.__setattr__(self, "model", Model(self.model))

    @property
    def whole_sphere(self) -> bool:
        """Whether the observer is at the geocentre, where there is no horizon and no mask."""
        return self.observer.at_centre_of(self.orbits.earth)

    def listed_for(self, time_s: float) -> "Scene":
        """The scene with the ids and spares of a time. It is this very one if they are the same."""
        if not isinstance(self.orbits, RealOrbits):
            return self
        orbits = self.orbits.listed_for(time_s)
        return self if orbits is self.orbits else replace(self, orbits=orbits)

    @cached_property
    def _lineups(self) -> tuple[tuple[float, ...], list[tuple[Satellite, ...]]]:
        """The times ahead at which ids or spares change, and the satellites between them."""
        orbits = self.orbits
        if not isinstance(orbits, RealOrbits):
            return (), [orbits.satellites]
        changes_s = orbits.changes_ahead_s()
        return changes_s, [orbits.satellites, *(orbits.satellites_at(t + 1) for t in changes_s)]

    def _eligible_among(self, satellites: tuple[Satellite, ...]) -> BoolArray:
        return np.array([s.healthy and self.selection.admits(s) for s in satellites], dtype=bool)

    @cached_property
    def eligible_now(self) -> BoolArray:
        """Which satellites are healthy and selected as the orbits list them, shape (S,)."""
        return self._eligible_among(self.orbits.satellites)

    @cached_property
    def _admitted(self) -> BoolArray:
        """Which satellites are healthy and selected in each of the line-ups, shape (L, S)."""
        return np.array([self.eligible_now, *map(self._eligible_among, self._lineups[1][1:])])

    @cached_property
    def eligible(self) -> BoolArray:
        """Which satellites are healthy and selected, now or after a change ahead, shape (S,)."""
        return np.asarray(self._admitted.any(axis=0))

    @cached_property
    def systems(self) -> IntArray:
        """Each satellite's system once in service, by its place in `System`, shape (S,)."""
        lineups, first = self._lineups[1], self._admitted.argmax(axis=0).tolist()
        return np.array([SYSTEMS.index(lineups[n][at].system) for at, n in enumerate(first)], int)

    def usable_at(self, times_s: FloatArray, subset: Subset = EVERY) -> BoolArray | None:
        """When eligible satellites are healthy and in service, shape (T, S); None if always."""
        healthy, changes_s = self.orbits.healthy_at(times_s, subset), self._lineups[0]
        if not changes_s:
            return healthy
        admitted = self._admitted[:, subset][np.searchsorted(changes_s, times_s, side="right")]
        return np.asarray(admitted if healthy is None else admitted & healthy)

    def offsets_enu_m(
        self, times_s: FloatArray, subset: Subset = EVERY, lags_s: FloatArray | None = None
    ) -> FloatArray:
        """Vectors from the observer to the satellites, shape (T, S, 3); NaN with no orbit."""
        return self._seen_from_here_m(self.positions_ecef_m(times_s, subset, lags_s))

    def offsets_at_nodes_m(self, nodes_s: FloatArray, subset: IntArray) -> FloatArray:
        """As `offsets_enu_m`. Other sites and masks ask for the same nodes, so those are kept."""
        asked = self.orbits, self.rotation, nodes_s.tobytes(), subset.tobytes()
        known = self._remembered[:]
        if not known or known[0] != asked:
            self._remembered[:] = known = [asked, self.positions_ecef_m(nodes_s, subset)]
        return self._seen_from_here_m(known[1])

    def _seen_from_here_m(self, positions_ecef_m: FloatArray) -> FloatArray:
        axes = enu_axes_ecef(self.observer.latitude_deg, self.observer.longitude_deg)
        observer_m = self.observer.position_ecef_m(self.orbits.earth)
        offsets_m = positions_ecef_m - observer_m
        return (offsets_m.reshape(-1, 3) @ axes.T).reshape(offsets_m.shape)

    def positions_ecef_m(
        self, times_s: FloatArray, subset: Subset = EVERY, lags_s: FloatArray | None = None
    ) -> FloatArray:
        """Earth-fixed positions. `lags_s` (T,), if given, replaces the lags of `rotation`."""
        positions_m = self.orbits.positions_ecef_m(times_s, subset)
        if lags_s is None and self.rotation != _TURNING:
            lags_s = self.rotation.lags_s(times_s)
        if lags_s is None:
            return positions_m
        return turned_east(positions_m, self.orbits.earth.rate_rad_s * lags_s[:, None])

    def directions_enu(
        self, times_s: FloatArray, subset: Subset = EVERY, lags_s: FloatArray | None = None
    ) -> FloatArray:
        enu_m = self.offsets_enu_m(times_s, subset, lags_s)
        directions: FloatArray = enu_m / np.sqrt(np.einsum("tsk,tsk->ts", enu_m, enu_m))[..., None]
        return directions

    def clearances(self, directions_enu: FloatArray) -> FloatArray:
        """How far unit vectors lie above the mask's floor. It is negative if they are down."""
        return directions_enu[..., 2] - math.sin(math.radians(self.mask.floor_deg))

    def open_towards(self, directions_enu: FloatArray) -> BoolArray:
        """Which unit vectors the mask leaves open. One that is NaN is never open."""
        return self.open_and_marginal(directions_enu, 0.0)[0]

    def open_and_marginal(
        self, directions_enu: FloatArray, margin_rad: float
    ) -> tuple[BoolArray, BoolArray]:
        """Which unit vectors are open, and which lie within a margin of an edge of the mask."""
        up, mask = directions_enu[..., 2], self.mask
        if self.whole_sphere:
            return ~np.isnan(up), np.zeros(up.shape, dtype=bool)
        sin_cutoff = math.sin(math.radians(mask.cutoff_deg))
        visible = up >= sin_cutoff
        marginal = (up >= sin_cutoff - margin_rad) & (up < sin_cutoff + margin_rad)
        if mask.parts:
            above = np.flatnonzero(visible)
            azimuth_deg, elevation_deg = angles_among(directions_enu, above)
            hidden = mask.obstructs(azimuth_deg, elevation_deg)
            if margin_rad:
                up_deg = math.degrees(margin_rad)
                round_deg = up_deg / np.maximum(np.cos(np.radians(elevation_deg)), 1e-4)
                # Four corners, since a skyline may slope along either diagonal.
                along = np.array([[1], [-1]] if mask.horizon or mask.obstacles else [[1]])
                for side in 1, -1:
                    moved = azimuth_deg + side * round_deg, elevation_deg + side * along * up_deg
                    marginal.put(above[(mask.obstructs(*moved) != hidden).any(axis=0)], True)
            visible.put(above[hidden], False)
        return visible, marginal


def angles_among(directions_enu: FloatArray, which: IntArray) -> tuple[FloatArray, FloatArray]:
    """The azimuths and elevations of some vectors, by flat index, which is faster than by mask."""
    return angles_from_enu(np.array([directions_enu[..., k].take(which) for k in range(3)]).T)
