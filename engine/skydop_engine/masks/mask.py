"""What hides parts of the sky: a cut-off, curtains, a horizon profile and measured obstacles."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from skydop_engine.arrays import BoolArray, FloatArray
from skydop_engine.errors import (
    SkydopError,
    require_between,
    require_numbers,
    require_pairs,
    require_type,
)
from skydop_engine.masks.obstacles import HIGHEST_ANTENNA_M, USUAL_ANTENNA_M, Layer, Obstacle


def clockwise_width_deg(start_deg: float, end_deg: float) -> float:
    """The angle clockwise from one azimuth to another. Equal azimuths enclose the whole circle."""
    width_deg = (end_deg - start_deg) % 360
    return 360 if width_deg == 0 else width_deg


@dataclass(frozen=True)
class Curtain:
    """A hidden patch, edges included, clockwise from one azimuth to another.

    350 to 10 crosses north, and 0 to 360 goes all round. With a bottom of 0 it stands on the
    ground, so it also hides what a negative cut-off would let in beneath it.
    """

    from_azimuth_deg: float
    to_azimuth_deg: float
    bottom_deg: float
    top_deg: float
    name: str = field(default="", kw_only=True)

    def __post_init__(self) -> None:
        require_numbers(**self.angles_deg)

        for azimuth_deg in (self.from_azimuth_deg, self.to_azimuth_deg):
            require_between("a curtain's azimuth", azimuth_deg, 0, 360, " degrees")
        for elevation_deg in (self.bottom_deg, self.top_deg):
            require_between("a curtain's elevation", elevation_deg, 0, 90, " degrees")

        if self.width_deg == 0:
            raise SkydopError("a curtain's two azimuths must differ; 0 to 360 goes all round")
        if self.top_deg <= self.bottom_deg:
            raise SkydopError(
                f"a curtain's top ({self.top_deg:g}) must be above its bottom ({self.bottom_deg:g})"
            )

    @property
    def angles_deg(self) -> dict[str, float]:
        """The four angles, by the names of their arguments."""
        return {
            "from_azimuth_deg": self.from_azimuth_deg,
            "to_azimuth_deg": self.to_azimuth_deg,
            "bottom_deg": self.bottom_deg,
            "top_deg": self.top_deg,
        }

    @property
    def width_deg(self) -> float:
        """The clockwise angle from its first azimuth to its second."""
        width_deg = self.to_azimuth_deg - self.from_azimuth_deg
        return width_deg + 360.0 if width_deg < 0 else width_deg

    def turned(self, clockwise_deg: float) -> Curtain:
        """The same curtain, turned about the zenith."""
        if self.width_deg == 360:
            return self
        start_deg = round((self.from_azimuth_deg + clockwise_deg) % 360, 9)
        end_deg = round((self.to_azimuth_deg + clockwise_deg) % 360, 9)
        return replace(self, from_azimuth_deg=start_deg, to_azimuth_deg=end_deg)

    def hides(self, azimuth_deg: FloatArray, elevation_deg: FloatArray) -> BoolArray:
        """Whether each direction lies in the curtain."""
        within = (azimuth_deg - self.from_azimuth_deg) % 360.0 <= self.width_deg
        # The zenith belongs to every azimuth.
        within = np.logical_or(within, elevation_deg == 90.0)
        if self.bottom_deg > 0:
            within &= elevation_deg >= self.bottom_deg
        return np.asarray(within & (elevation_deg <= self.top_deg))


@dataclass(frozen=True)
class Horizon:
    """A skyline through (azimuth, elevation) points in degrees, joined across north.

    Two points at one azimuth make a vertical step. `unknown_deg` lists clockwise ranges of azimuth
    in which the true skyline may be higher than this one.
    """

    points_deg: tuple[tuple[float, float], ...]
    unknown_deg: tuple[tuple[float, float], ...] = ()

    def __post_init__(self) -> None:
        require_pairs("points_deg", self.points_deg)
        if not len(self.points_deg):
            raise SkydopError("a horizon profile needs at least one point")

        for azimuth_deg, elevation_deg in self.points_deg:
            require_between("a horizon point's azimuth", azimuth_deg, 0, 360, " degrees")
            require_between("a horizon point's elevation", elevation_deg, -90, 90, " degrees")
        for ends_deg in self.unknown_deg:
            for azimuth_deg in ends_deg:
                require_between("an unknown range's azimuth", azimuth_deg, 0, 360, " degrees")

        for (before_deg, _), (after_deg, _) in pairwise(self.points_deg):
            if after_deg < before_deg:
                raise SkydopError(
                    f"horizon points must be in order of azimuth, but {after_deg:g} "
                    f"follows {before_deg:g}"
                )

    def elevation_deg(self, azimuth_deg: FloatArray) -> FloatArray:
        """The skyline's elevation at each azimuth."""
        corners_deg, tops_deg = self._ring_deg.T
        return np.asarray(np.interp(azimuth_deg % 360.0, corners_deg, tops_deg))

    def unknown_at(self, azimuth_deg: FloatArray) -> BoolArray:
        """Whether each azimuth lies in one of the ranges of `unknown_deg`."""
        unknown = np.zeros(azimuth_deg.shape, dtype=bool)
        for start_deg, end_deg in self.unknown_deg:
            unknown |= (azimuth_deg - start_deg) % 360 < clockwise_width_deg(start_deg, end_deg)
        return unknown

    @cached_property
    def _ring_deg(self) -> FloatArray:
        """The points with one more beyond each end, so that interpolation wraps across north."""
        first_azimuth_deg, first_elevation_deg = self.points_deg[0]
        last_azimuth_deg, last_elevation_deg = self.points_deg[-1]
        before_north = (last_azimuth_deg - 360, last_elevation_deg)
        after_north = (first_azimuth_deg + 360, first_elevation_deg)
        return np.array([before_north, *self.points_deg, after_north])


type Part = Curtain | Horizon | Obstacle
"""Anything in a mask but its cut-off."""


@dataclass(frozen=True)
class Mask:
    """The hidden sky: below the cut-off (but not on it), in a curtain, or below a skyline.

    The skylines are the horizon profile and those of the obstacles. `antenna_m` is the antenna's
    height above the ground, from which the obstacles are seen.
    """

    cutoff_deg: float = 15.0
    curtains: tuple[Curtain, ...] = ()
    horizon: Horizon | None = None
    obstacles: tuple[Obstacle, ...] = ()
    antenna_m: float = USUAL_ANTENNA_M

    def __post_init__(self) -> None:
        if self.curtains is None:
            object.__setattr__(self, "curtains", ())
        if self.obstacles is None:
            object.__setattr__(self, "obstacles", ())

        self._require_types()
        require_between("the cut-off", self.cutoff_deg, -90, 90, " degrees")
        require_between("the antenna's height", self.antenna_m, 0, HIGHEST_ANTENNA_M, " m")

        object.__setattr__(self, "curtains", tuple(self.curtains))
        # Layers come last, as in a site's file, so that a mask equals itself when read back.
        ordered = sorted(self.obstacles, key=lambda obstacle: isinstance(obstacle, Layer))
        object.__setattr__(self, "obstacles", tuple(ordered))

    def _require_types(self) -> None:
        require_numbers(cutoff_deg=self.cutoff_deg, antenna_m=self.antenna_m)
        require_type("curtains", self.curtains, Collection, "a tuple of Curtain")
        for curtain in self.curtains:
            require_type("each of curtains", curtain, Curtain, "a Curtain")
        require_type("horizon", self.horizon, Horizon | None, "a Horizon or None")
        require_type("obstacles", self.obstacles, Collection, "a tuple of Wall and Tree")
        for obstacle in self.obstacles:
            require_type("each of obstacles", obstacle, Obstacle, "a Wall or a Tree")

    @property
    def parts(self) -> tuple[Part, ...]:
        """The curtains, then the obstacles, then the horizon profile if there is one."""
        if self.horizon is None:
            return (*self.curtains, *self.obstacles)
        return (*self.curtains, *self.obstacles, self.horizon)

    def without(self, index: int) -> Mask:
        """The mask less one of its `parts`."""
        return self.with_parts(self.parts[:index] + self.parts[index + 1 :])

    def with_parts(self, parts: Collection[Part]) -> Mask:
        """The same cut-off and antenna, with these parts instead."""
        return replace(
            self,
            curtains=tuple(part for part in parts if isinstance(part, Curtain)),
            obstacles=tuple(part for part in parts if isinstance(part, Obstacle)),
            horizon=next((part for part in parts if isinstance(part, Horizon)), None),
        )

    @property
    def floor_deg(self) -> float:
        """The elevation at which satellites rise and set: 0, or a cut-off below that."""
        return min(self.cutoff_deg, 0.0)

    def hides(self, azimuth_deg: FloatArray, elevation_deg: FloatArray) -> BoolArray:
        """Whether the cut-off or any part hides each direction."""
        return (elevation_deg < self.cutoff_deg) | self.obstructs(azimuth_deg, elevation_deg)

    def obstructs(self, azimuth_deg: FloatArray, elevation_deg: FloatArray) -> BoolArray:
        """Whether any part hides a direction. Elevations may have more axes than azimuths."""
        hidden = np.zeros(elevation_deg.shape, dtype=bool)
        for part in self.parts:
            hidden |= self.hidden_by(part, azimuth_deg, elevation_deg)
        return hidden

    def hidden_by(
        self, part: Part, azimuth_deg: FloatArray, elevation_deg: FloatArray
    ) -> BoolArray:
        """Whether one part hides each direction from this mask's antenna."""
        if isinstance(part, Curtain):
            return part.hides(azimuth_deg, elevation_deg)
        if isinstance(part, Horizon):
            return elevation_deg < part.elevation_deg(azimuth_deg)
        return elevation_deg < part.top_deg(azimuth_deg, self.antenna_m)
