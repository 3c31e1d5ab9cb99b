"""The frame of a skyplot in SVG, apart from what is drawn in it: north up, the zenith central."""

from dataclasses import dataclass
from typing import TypeAlias
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import NDArray

from skydop_engine.arrays import FloatArray
from skydop_tui.pages.drawing.markup import Child, tag

Points: TypeAlias = NDArray[np.complex128]
"""Places on the plot, as x + iy from its centre, with y downwards."""
RADIUS = 1000  # So large that whole numbers are fine enough for print.
_MARGIN = 150
_TOLERANCE = 1.2
_RING_LABELS_DEG = 345.0


@dataclass(frozen=True)
class Polar:
    """Maps directions to the plot. A rim below 0° has the horizon as a ring within it."""

    rim_deg: float = 0.0

    def radius(self, elevation_deg: FloatArray | float) -> FloatArray:
        from_zenith_deg = 90 - np.maximum(elevation_deg, self.rim_deg)
        return np.asarray(RADIUS * from_zenith_deg / (90 - self.rim_deg))

    def points(self, azimuth_deg: FloatArray | float, elevation_deg: FloatArray | float) -> Points:
        return np.asarray(-1j * self.radius(elevation_deg) * np.exp(1j * np.radians(azimuth_deg)))

    def ring(self, selector: str, elevation_deg: float) -> Element:
        return tag(selector, r=float(self.radius(elevation_deg)))

    @property
    def _rings_deg(self) -> list[int]:
        return [ring for ring in (60, 30, 0, -30, -60) if ring > self.rim_deg]

    @property
    def label_places(self) -> list[complex]:
        """Where the frame writes within the rim, for other labels to keep clear of."""
        return [complex(self.points(_RING_LABELS_DEG, ring)) for ring in self._rings_deg]

    def picture(self, description: str, under: Child, over: Child, labels: Child = None) -> Element:
        """The plot, with some content under its grid, some over it, and labels on top of all."""
        ends = self.points(np.arange(0.0, 360, 30), self.rim_deg)
        spokes = "".join(path_data(np.array([end, -end])) for end in ends[:6])
        rings = [self.ring("circle.grid" if r else "circle.frame", r) for r in self._rings_deg]
        bearings = [
            text_at(f"text.{'compass' * (n % 3 == 0)}", end * 1.085, word)
            for n, end in enumerate(ends.tolist())
            for word in [f"{30 * n}°" if n % 3 else "NESW"[n // 3]]
        ]
        heights = [
            text_at("text.halo", place, f"{ring}°".replace("-", "−"))
            for ring, place in zip(self._rings_deg, self.label_places, strict=True)
        ]
        half = RADIUS + _MARGIN
        return tag(
            "svg.polar",
            tag("title", description),
            (under, tag("path.grid", d=spokes), rings, over),
            (self.ring("circle.frame", self.rim_deg), bearings, heights, labels),
            viewBox=f"{-half} {-half} {2 * half} {2 * half}",
            role="img",
        )


def text_at(selector: str, place: complex, text: str) -> Element:
    return tag(selector, text, x=round(place.real), y=round(place.imag), dy=".35em")


def path_data(points: Points) -> str:
    """A line through points as SVG path data, without those that make no visible difference."""
    kept = np.round(points[_needed(points)])
    steps = " ".join(f"{int(step.real)} {int(step.imag)}" for step in np.diff(kept).tolist())
    return f"M{int(kept[0].real)} {int(kept[0].imag)}l{steps or '0 0'}".replace(" -", "-")


def _needed(points: Points) -> list[int]:
    """The indices that the Douglas–Peucker method keeps."""
    kept, pending = {0, len(points) - 1}, [(0, len(points) - 1)]
    while pending:
        first, last = pending.pop()
        if last - first < 2:
            continue
        offsets, chord = points[first:last] - points[first], points[last] - points[first]
        along = np.clip((offsets / chord).real, 0, 1) if abs(chord) > 1e-6 else 0
        distances = np.abs(offsets - along * chord)
        if distances.max() > _TOLERANCE:
            middle = first + int(distances.argmax())
            kept.add(middle)
            pending += [(first, middle), (middle, last)]
    return sorted(kept)
