"""Obstacles as they are measured: bearings, distances and heights.

Heights count from the ground under the antenna. What an obstacle hides depends on the antenna's
height, which belongs to the mask, and so is an argument of the methods here.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from itertools import pairwise

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.errors import SkydopError, require_between, require_numbers, require_type

OPEN_DEG = -90.0  # Where a profile is this low it hides nothing, whatever the cut-off.
USUAL_ANTENNA_M = 2.0
HIGHEST_ANTENNA_M = 1000.0
_IN_LINE_DEG = 1e-9  # Bearings that differ by less than this differ only by rounding.


@dataclass(frozen=True, kw_only=True)
class Obstacle(ABC):
    """Something that hides the sky from the ground up.

    Bearings are kept as they were read. Adding `declination_deg` makes them true azimuths; it is
    None if they were true to begin with.
    """

    name: str = ""
    declination_deg: float | None = None

    def __post_init__(self) -> None:
        require_type("name", self.name, str, "a str")
        if self.declination_deg is not None:
            require_numbers(declination_deg=self.declination_deg)
            require_between("the declination", self.declination_deg, -180, 180, " degrees")

    def top_deg(self, azimuth_deg: FloatArray, antenna_m: float) -> FloatArray:
        """The elevation of its top at each true azimuth, or OPEN_DEG where it does not stand."""
        start_deg, width_deg = self.extent_deg
        turns = (azimuth_deg - start_deg) / 360
        part_of_turn = turns - np.floor(turns)  # Faster than numpy's remainder.
        within = np.flatnonzero(part_of_turn <= width_deg / 360)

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
    def _top_deg(self, bearing_deg: FloatArray, antenna_m: float) -> FloatArray:
        """The elevation of its top at bearings that lie within its extent."""

    @abstractmethod
    def _extent_deg(self) -> tuple[float, float]:
        """The bearing at which it begins, and its clockwise width."""


def _require_sight(what: str, bearing_deg: float, distance_m: float, height_m: float) -> None:
    """Check the three measurements that are taken of any obstacle."""
    require_numbers(bearing_deg=bearing_deg, distance_m=distance_m, height_m=height_m)
    require_between(f"a {what}'s bearing", bearing_deg, 0, 360, " degrees")
    require_between(f"a {what}'s distance", distance_m, 0.01, 1_000_000, " m")
    require_between(f"a {what}'s height", height_m, 0, 10_000, " m")


def _rise_deg(slope: FloatArray) -> FloatArray:
    """The elevation of a line that rises by `slope` metres in each level metre."""
    return np.asarray(np.degrees(np.arctan(slope)))


@dataclass(frozen=True)
class Wall(Obstacle):
    """An endless straight wall, whose nearest point is at this bearing and level distance.

    Its height counts from the ground under the antenna.
    """

    bearing_deg: float
    distance_m: float
    height_m: float

    def __post_init__(self) -> None:
        super().__post_init__()
        _require_sight("wall", self.bearing_deg, self.distance_m, self.height_m)

    def _extent_deg(self) -> tuple[float, float]:
        return self.bearing_deg - 90, 180.0

    def _top_deg(self, bearing_deg: FloatArray, antenna_m: float) -> FloatArray:
        # Away from its nearest point, the wall is farther by 1 / cos of the angle.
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
        if not _IN_LINE_DEG < abs(self._turn_deg) < 180 - _IN_LINE_DEG:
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
        turn_rad = math.radians(self._turn_deg)
        along_rad = np.radians(bearing_deg - self.bearing_deg)

        # By the polar equation of a line through two points, these add up to sin(turn) / distance.
        first_term = np.sin(turn_rad - along_rad) / self.distance_m
        second_term = np.sin(along_rad) / self.end_distance_m
        above_antenna_m = self.height_m - antenna_m
        return _rise_deg(above_antenna_m * (first_term + second_term) / math.sin(turn_rad))


@dataclass(frozen=True)
class Tree(Obstacle):
    """A tree, by its trunk's bearing and level distance. It hides its crown's width up to its top.

    Its height counts from the ground under the antenna.
    """

    bearing_deg: float
    distance_m: float
    height_m: float
    width_m: float

    def __post_init__(self) -> None:
        super().__post_init__()
        _require_sight("tree", self.bearing_deg, self.distance_m, self.height_m)
        require_numbers(width_m=self.width_m)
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
        slope = (self.height_m - antenna_m) / self.distance_m
        return _rise_deg(np.full(bearing_deg.shape, slope))


class Origin(StrEnum):
    """Where a layer comes from."""

    READINGS = "readings"
    TERRAIN = "terrain"
    BUILDINGS = "buildings"


@dataclass(frozen=True)
class Layer(Obstacle):
    """A skyline all round, as seen from an antenna `antenna_m` high.

    A point is (bearing, elevation) in degrees, and may add its level distance in metres. Only a
    point with a distance sinks as the antenna rises. Points are in order of bearing, and are joined
    by straight lines and across north.

    In a round of readings, two points at one bearing make a vertical step. In terrain and
    buildings they are crests one behind another, and the one that looks highest counts.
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

        for point in self.points:
            require_between("a skyline's bearing", point[0], 0, 360, " degrees")
            require_between("a skyline's elevation", point[1], -90, 90, " degrees")
            if len(point) == 3:
                require_between("a skyline's distance", point[2], 0.001, 1e8, " m")

        for before_deg, after_deg in pairwise(point[0] for point in self.points):
            if after_deg < before_deg:
                raise SkydopError(
                    f"a skyline's points must be in order of bearing, but {after_deg:g} "
                    f"follows {before_deg:g}"
                )

    @cached_property
    def _columns(self) -> FloatArray:
        """Bearings, elevations and distances, shape (3, N). An unknown distance is infinite."""
        rows = [point if len(point) == 3 else (*point, math.inf) for point in self.points]
        return np.array(rows).T

    def outline_deg(self, antenna_m: float) -> tuple[FloatArray, FloatArray]:
        """The bearings and elevations of the skyline's corners, from an antenna of any height."""
        bearings_deg, elevations_deg, distances_m = self._columns
        if antenna_m != self.antenna_m:
            slopes = np.tan(np.radians(elevations_deg))
            slopes_lost = (antenna_m - self.antenna_m) / distances_m
            elevations_deg = _rise_deg(slopes - slopes_lost)
        if self.origin is Origin.READINGS:
            return bearings_deg, elevations_deg

        first_of_bearing = np.flatnonzero(np.diff(bearings_deg, prepend=-1))
        highest_deg = np.maximum.reduceat(elevations_deg, first_of_bearing)
        return bearings_deg[first_of_bearing], highest_deg

    def _extent_deg(self) -> tuple[float, float]:
        return 0.0, 360.0

    def _top_deg(self, bearing_deg: FloatArray, antenna_m: float) -> FloatArray:
        corners_deg, tops_deg = self.outline_deg(antenna_m)

        # One more corner beyond each end makes the interpolation wrap across north.
        corners_deg = np.concatenate([corners_deg[-1:] - 360, corners_deg, corners_deg[:1] + 360])
        tops_deg = np.pad(tops_deg, 1, "wrap")
        return np.asarray(np.interp(bearing_deg % 360, corners_deg, tops_deg))
