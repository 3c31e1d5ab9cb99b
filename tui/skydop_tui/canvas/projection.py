"""The polar projection of the skyplot: north up, east right, the zenith in the middle."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_tui.canvas.braille import DOTS_DOWN
from skydop_tui.canvas.grid import Cell

COARSE_DEG, FINE_DEG = 5.0, 1.0  # The steps by which arrow keys move a point on the plot.
_OVERHANG_CELLS = 0.3  # How far the rim lies beyond the middle of the outermost cells.


@dataclass(frozen=True)
class Projection:
    """Maps directions to cells. Width and height are odd, so that the zenith has its own cell.

    `cell_aspect` is a cell's height over its width. An x or a y is in cells from the top left,
    where cell n spans n to n + 1.
    """

    radius_rows: float
    cell_aspect: float
    rim_elevation_deg: float = 0.0

    @classmethod
    def within(cls, width: int, height: int, cell_aspect: float, whole_sphere: bool) -> Self:
        """The largest plot that fits. Its rim is the horizon or, for a whole sphere, the nadir."""
        across_rows = ((width - 1) // 2 + _OVERHANG_CELLS) / cell_aspect
        down_rows = (height - 1) // 2 + _OVERHANG_CELLS
        radius_rows = max(min(across_rows, down_rows), 1.0)
        rim_elevation_deg = -90.0 if whole_sphere else 0.0
        return cls(radius_rows, cell_aspect, rim_elevation_deg)

    @property
    def width(self) -> int:
        return 2 * int(self.radius_rows * self.cell_aspect + 0.5) + 1

    @property
    def height(self) -> int:
        return 2 * int(self.radius_rows + 0.5) + 1

    @property
    def dot_deg(self) -> float:
        """The elevation that one braille dot spans."""
        return (90 - self.rim_elevation_deg) / (DOTS_DOWN * self.radius_rows)

    def project(
        self, azimuth_deg: FloatArray | float, elevation_deg: FloatArray | float
    ) -> tuple[FloatArray, FloatArray]:
        """The x and y of directions, in the shape of the angles.

        A negative cut-off lets in directions below the rim. They are put on the rim.
        """
        from_zenith_deg = 90 - np.maximum(elevation_deg, self.rim_elevation_deg)
        from_centre_rows = self.radius_rows * from_zenith_deg / (90 - self.rim_elevation_deg)
        azimuth = np.radians(azimuth_deg)
        x = self.width / 2 + from_centre_rows * self.cell_aspect * np.sin(azimuth)
        y = self.height / 2 - from_centre_rows * np.cos(azimuth)
        return x, y

    def offset[T: (float, FloatArray)](self, east: T, north: T) -> tuple[T, T]:
        """The x and y of points that are given in plot radii from the centre."""
        x = self.width / 2 + self.radius_rows * self.cell_aspect * east
        y = self.height / 2 - self.radius_rows * north
        return x, y

    def cell(self, azimuth_deg: float, elevation_deg: float) -> Cell:
        """The cell that a direction falls in."""
        x, y = self.project(azimuth_deg, elevation_deg)
        return int(x), int(y)

    def unproject(self, x: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The azimuth and elevation of points, in degrees."""
        east_rows = (x - self.width / 2) / self.cell_aspect
        north_rows = self.height / 2 - y
        from_centre_radii = np.hypot(east_rows, north_rows) / self.radius_rows
        azimuth_deg = np.degrees(np.arctan2(east_rows, north_rows)) % 360
        elevation_deg = 90 - from_centre_radii * (90 - self.rim_elevation_deg)
        return azimuth_deg, elevation_deg

    def arc(
        self, elevation_deg: float, start_deg: float = 0, width_deg: float = 360, gap: float = 0.5
    ) -> tuple[FloatArray, FloatArray]:
        """The x and y of points about `gap` dots apart along a circle of equal elevation."""
        length_dots = np.radians(width_deg) * (90 - elevation_deg) / self.dot_deg
        # With a multiple of four steps, the quarters of a whole ring look alike.
        steps = 4 * max(round(length_dots / gap / 4), 1)
        azimuth_deg = start_deg + np.linspace(0, width_deg, steps + 1)
        return self.project(azimuth_deg, elevation_deg)

    def spoke(
        self, azimuth_deg: float, low_deg: float, high_deg: float, gap: float = 0.5
    ) -> tuple[FloatArray, FloatArray]:
        """The x and y of points about `gap` dots apart along a line of equal azimuth."""
        length_dots = (high_deg - low_deg) / self.dot_deg
        steps = max(round(length_dots / gap), 1)
        return self.project(azimuth_deg, np.linspace(low_deg, high_deg, steps + 1))
