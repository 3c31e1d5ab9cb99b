"""Obstacles as they are measured: bearings, distances and heights.

What one hides depends on the antenna's height, so that is given at each question. Heights count
from the ground under the antenna.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from itertools import pairwise

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.errors import SkydopError, require_between

OPEN_DEG = -90.0  # Where a profile is this low it hides nothing, whatever the cut-off.
USUAL_ANTENNA_M = 2.0
HIGHEST_ANTENNA_M = 1000.0


@dataclass(frozen=True, kw_only=True)
class Obstacle(ABC):
    """Something that hides the sky from the ground up.

    Bearings are kept as they were read. Adding `declination_deg` makes them true azimuths; it is
    None if they were true to begin with.
    """

    name: str = ""
    declination_deg: float | None = None

    def __post_init__(self) -> None:
        require_between("the declination", self.declination_deg or 0, -180, 180, " degrees")

    def top_deg(self, azimuth_deg: FloatArray, antenna_m: float) -> FloatArray:
        """The elevation below which it hides the sky at true azimuths, or OPEN_DEG."""
        start_deg, width_deg = self.extent_deg
        turns = (azimuth_deg - start_deg) / 360
        within = np.flatnonzero(turns - np.floor(turns) <= width_deg / 360)
        bearing_deg = azimuth_deg.take(within) - (self.declination_deg or 0)
        tops_deg = np.full(turns.shape, OPEN_DEG)
        tops_deg.reshape(-1)[within] = self._top_deg(bearing_deg, antenna_m)
        return tops_deg

    @property
    def extent_deg(self) -> tuple[float, float]:
        """The true azimuth at which it begins, and its clockwise width."""
        start_deg, width_deg = self._extent_deg()
        return (start_deg + (self.declination_deg or 0)) % 360, width_deg

    @abstractmethod
    def _top_deg(self, bearing_deg: FloatArray, antenna_m: float) -> FloatArray: ...

    @abstractmethod
    def _extent_deg(self) -> tuple[float, float]: ...


def _require_sight(what: str, bearing_deg: float, distance_m: float, height_m: float) -> None:
    require_between(f"a {what}'s bearing", bearing_deg, 0, 360, " degrees")
    require_between(f"a {what}'s distance", distance_m, 0.01, 1_000_000, " m")
    require_between(f"a {what}'s height", height_m, 0, 10_000, " m")


def _rise_deg(slope: FloatArray) -> FloatArray:
    return np.asarray(np.degrees(np.arctan(slope)))


@dataclass(frozen=True)
class Wall(Obstacle):
    """An endless straight wall, whose nearest point is at this bearing and distance."""

    bearing_deg: float
    distance_m: float
    height_m: float

    def __post_init__(self) -> None:
        super().__post_init__()
        _require_sight("wall", self.bearing_deg, self.distance_m, self.height_m)

    def _extent_deg(self) -> tuple[float, float]:
        return self.bearing_deg - 90, 180.0

    def _top_deg(self, bearing_deg: FloatArray, antenna_m: float) -> FloatArray:
        facing = np.cos(np.radians(bearing_deg - self.bearing_deg))
        return _rise_deg((self.height_m - antenna_m) * facing / self.distance_m)


@dataclass(frozen=True)
class Facade(Obstacle):
    """The flat face of a wall between two corners, the short way round."""

    bearing_deg: float
    distance_m: float
    height_m: float
    end_bearing_deg: float
    end_distance_m: float

    def __post_init__(self) -> None:
        super().__post_init__()
        _require_sight("wall", self.bearing_deg, self.distance_m, self.height_m)
        _require_sight("wall", self.end_bearing_deg, self.end_distance_m, self.height_m)
        if not 1e-9 < abs(self._turn_deg) < 180 - 1e-9:
            raise SkydopError(
                f"a wall with corners at {self.bearing_deg:g}° and {self.end_bearing_deg:g}° is in "
                "line with the antenna, and so has no face; check the bearings"
            )

    @property
    def _turn_deg(self) -> float:
        """The angle from the first corner to the second, clockwise positive."""
        return (self.end_bearing_deg - self.bearing_deg + 180) % 360 - 180

    def _extent_deg(self) -> tuple[float, float]:
        return self.bearing_deg + min(self._turn_deg, 0), abs(self._turn_deg)

    def _top_deg(self, bearing_deg: FloatArray, antenna_m: float) -> FloatArray:
        # The polar equation of the line through two points gives 1 / distance.
        turn, along = math.radians(self._turn_deg), np.radians(bearing_deg - self.bearing_deg)
        nearness = np.sin(turn - along) / self.distance_m + np.sin(along) / self.end_distance_m
        return _rise_deg((self.height_m - antenna_m) * nearness / math.sin(turn))


@dataclass(frozen=True)
class Tree(Obstacle):
    """A tree, by its trunk's bearing and distance. It hides its crown's width up to its top."""

    bearing_deg: float
    distance_m: float
    height_m: float
    width_m: float

    def __post_init__(self) -> None:
        super().__post_init__()
        _require_sight("tree", self.bearing_deg, self.distance_m, self.height_m)
        require_between("a tree's width", self.width_m, 0.01, 10_000, " m")
        if self.width_m > 2 * self.distance_m:
            raise SkydopError(
                f"a tree {self.width_m:g} m wide and {self.distance_m:g} m away has the antenna "
                "under its crown; check the order of the numbers, or give a curtain up to 90°"
            )

    def _extent_deg(self) -> tuple[float, float]:
        half_deg = math.degrees(math.asin(self.width_m / 2 / self.distance_m))
        return self.bearing_deg - half_deg, 2 * half_deg

    def _top_deg(self, bearing_deg: FloatArray, antenna_m: float) -> FloatArray:
        return _rise_deg(np.full(bearing_deg.shape, (self.height_m - antenna_m) / self.distance_m))


class Origin(StrEnum):
    """Where a layer comes from."""

    READINGS = "readings"
    TERRAIN = "terrain"
    BUILDINGS = "buildings"


@dataclass(frozen=True)
class Layer(Obstacle):
    """A skyline all round, as seen from an antenna `antenna_m` high.

    A point is (bearing, elevation) in degrees, and may add its level distance in metres. Only then
    does it sink as the antenna rises. Points are in order of bearing, and are joined by straight
    lines and across north. In a round of readings two at one bearing make a vertical step.
    Elsewhere they are crests one behind another, and the one that looks highest counts.
    `source` names the files or the service.
    """

    origin: Origin
    points: tuple[tuple[float, ...], ...] = field(repr=False)
    antenna_m: float = USUAL_ANTENNA_M
    source: str = ""

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between("the antenna's height", self.antenna_m, 0, HIGHEST_ANTENNA_M, " m")
        if not self.points or any(len(point) not in (2, 3) for point in self.points):
            raise SkydopError("a skyline needs points of bearing, elevation and perhaps distance")
        for bearing_deg, elevation_deg, *distance_m in self.points:
            require_between("a skyline's bearing", bearing_deg, 0, 360, " degrees")
            require_between("a skyline's elevation", elevation_deg, -90, 90, " degrees")
            require_between("a skyline's distance", min(distance_m, default=1), 0.001, 1e8, " m")
        for before, after in pairwise(self.points):
            if after[0] < before[0]:
                raise SkydopError(
                    f"a skyline's points must be in order of bearing, but {after[0]:g} "
                    f"follows {before[0]:g}"
                )

    @cached_property
    def _columns(self) -> FloatArray:
        return np.array([(*point, math.inf)[:3] for point in self.points]).T

    def outline_deg(self, antenna_m: float) -> tuple[FloatArray, FloatArray]:
        """The bearings and elevations of the skyline's corners, from an antenna of any height."""
        bearings_deg, elevations_deg, distances_m = self._columns
        if antenna_m != self.antenna_m:
            sunk = (antenna_m - self.antenna_m) / distances_m
            elevations_deg = _rise_deg(np.tan(np.radians(elevations_deg)) - sunk)
        if self.origin is Origin.READINGS:
            return bearings_deg, elevations_deg
        firsts = np.flatnonzero(np.diff(bearings_deg, prepend=-1))
        return bearings_deg[firsts], np.maximum.reduceat(elevations_deg, firsts)

    def _extent_deg(self) -> tuple[float, float]:
        return 0.0, 360.0

    def _top_deg(self, bearing_deg: FloatArray, antenna_m: float) -> FloatArray:
        corners_deg, tops_deg = self.outline_deg(antenna_m)
        ring_deg = np.concatenate([corners_deg[-1:] - 360, corners_deg, corners_deg[:1] + 360])
        return np.asarray(np.interp(bearing_deg % 360, ring_deg, np.pad(tops_deg, 1, "wrap")))
