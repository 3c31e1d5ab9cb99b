"""Fast computation of satellites' directions, and of which are in use, at many times.

Orbits are computed at a few nodes and interpolated. Whatever that leaves in doubt is computed
directly: an entry near an edge of the mask, or near a jump between two records.
"""

import math
from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import BoolArray, FloatArray, IntArray
from skydop_engine.geodesy.earth import SIDEREAL_DAY_S
from skydop_engine.orbits.interpolation import lagrange
from skydop_engine.sky.scene import Scene

TOLERANCE_RAD = math.radians(0.001)
_POINTS = 8
_NODES_PER_TURN = 40
# A jump of J shows in the eighth differences as up to 35 J, and causes an error of at most J.
_JUMP_GAIN = 30
_FEW = 15_000


class Sightlines(NamedTuple):
    """Unit vectors (T, S, 3), and whether each is in use (T, S)."""

    directions_enu: FloatArray
    used: BoolArray


def exact(
    scene: Scene, times_s: FloatArray, subset: IntArray, lags_s: FloatArray | None = None
) -> Sightlines:
    """Sightlines computed from the orbits at every time, without interpolation."""
    directions = scene.directions_enu(times_s, subset, lags_s)
    return Sightlines(directions, _healthy(scene, times_s, subset, scene.open_towards(directions)))


class Interpolator:
    """Interpolates the sightlines of a subset of satellites between two times."""

    def __init__(self, scene: Scene, subset: IntArray, first_s: float, last_s: float) -> None:
        self._scene, self._subset = scene, subset
        step_s = _node_step_s(scene)
        ends = math.floor(first_s / step_s) - _POINTS, math.ceil(last_s / step_s) + _POINTS
        self._nodes_s = np.arange(ends[0], ends[1] + 1) * step_s
        # Components come before satellites, so that each is contiguous.
        nodes_m = np.ascontiguousarray(
            scene.offsets_at_nodes_m(self._nodes_s, subset).swapaxes(1, 2)
        )
        half = _POINTS // 2
        ranges_m = np.linalg.norm(nodes_m, axis=1)[half:-half]
        roughness = np.linalg.norm(np.diff(nodes_m, _POINTS, axis=0), axis=1) / ranges_m
        rough = ~(roughness < _JUMP_GAIN * TOLERANCE_RAD / 2)
        # Well below the horizon a small jump does not matter.
        sin_floor = math.sin(math.radians(scene.mask.floor_deg))
        low = nodes_m[half:-half, 2] < (sin_floor - 0.3) * ranges_m
        rough &= ~(low & (roughness < 0.1)) | scene.whole_sphere
        self._rough = np.zeros((len(self._nodes_s), len(subset)), dtype=bool)
        for shift in range(half - 2, half + 2):
            self._rough[shift : shift + len(rough)] |= rough
        self._nodes_m = np.where(np.isnan(nodes_m), 1.0, nodes_m)

    def at(self, times_s: FloatArray) -> Sightlines:
        scene = self._scene
        vectors = lagrange(self._nodes_s, self._nodes_m, times_s, _POINTS)
        vectors *= 1 / np.sqrt(np.einsum("tks,tks->ts", vectors, vectors))[:, None]
        directions = vectors.swapaxes(1, 2)
        visible, doubtful = scene.open_and_marginal(directions, 2 * TOLERANCE_RAD)
        doubtful |= self._rough[np.searchsorted(self._nodes_s, times_s, side="right") - 1]
        rows, columns = np.flatnonzero(doubtful.any(axis=1)), np.flatnonzero(doubtful.any(axis=0))
        # One call costs about as much as 400 entries.
        together = len(rows) * len(columns) < doubtful.sum() + 400 * len(columns)
        for some in [columns] if together and len(columns) else columns[:, None]:
            rows = np.flatnonzero(doubtful[:, some].any(axis=1))
            patch = scene.directions_enu(times_s[rows], self._subset[some])
            directions[np.ix_(rows, some)] = patch
            visible[np.ix_(rows, some)] = scene.open_towards(patch)
        return Sightlines(directions, _healthy(scene, times_s, self._subset, visible))


def _node_step_s(scene: Scene) -> float:
    return min(scene.orbits.period_s, SIDEREAL_DAY_S) / _NODES_PER_TURN


def worth_interpolating(scene: Scene, times_s: FloatArray) -> bool:
    nodes = (times_s[-1] - times_s[0]) / _node_step_s(scene) + 2 * _POINTS
    return bool(3 * nodes < len(times_s)) and len(times_s) * len(scene.orbits.satellites) > _FEW


def _healthy(scene: Scene, times_s: FloatArray, subset: IntArray, visible: BoolArray) -> BoolArray:
    healthy = scene.usable_at(times_s, subset)
    return visible if healthy is None else visible & healthy
