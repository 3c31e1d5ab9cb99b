"""The walls round a site, from the footprints in a GeoJSON text."""

import math
import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.observer import Observer
from skydop_engine.masks.surroundings import tags as tagged
from skydop_engine.masks.surroundings.crests import away, length
from skydop_engine.masks.surroundings.geojson import Features, outlines
from skydop_engine.masks.surroundings.ground import offsets_enu_m
from skydop_engine.masks.surroundings.raster import Projection

REACH_M = 20_000.0
_FAR_M = 500.0
_FEATURES_A_STEP = 300
# WGS 84, and the datums that lie within two metres of it: ETRS89, NAD83, GDA94 and GDA2020.
_PLAIN_DEGREES = re.compile(r"(?i)CRS:?84|\b(4326|4979|4258|4269|4283|7844)\b")


class _Polygon(NamedTuple):
    """An outline with its courtyards. `first` marks one of each building, for counting them."""

    rings: list[FloatArray]
    height_m: float
    first: bool


class Footprints:
    """Reads walls, and gathers what is to be said about the buildings.

    A wall is a row of east and north of its two ends, and its height, in metres. `unproject` is
    given the code of a coordinate system, and gives the way from it to longitude and latitude.
    """

    def __init__(
        self,
        name: str,
        site: Observer,
        unknown_height_m: float | None,
        unproject: Callable[[int], Projection],
    ) -> None:
        self._name, self._site, self._unknown_m = name, site, unknown_height_m
        self._unproject = unproject
        self._near = self._heightless = self._others = self._damaged = 0
        self._unreadable: list[str] = []
        self._like_height: dict[str, None] = {}
        self._nearest = math.inf, 0.0
        self._swapped = False
        self._roofs_m: list[float] = []

    def read(self, pieces: Iterator[str]) -> Iterator[FloatArray]:
        """The walls in the text, in batches. What was wrong with it is raised at its end."""
        features = Features(pieces, self._name)
        each, used = iter(features), set()
        while batch := list(islice(each, _FEATURES_A_STEP)):
            if polygons := [found for feature in batch for found in self._polygons(feature)]:
                used.add(self._code(features.crs))
            yield (
                self._walls_m(polygons, self._code(features.crs)) if polygons else np.empty((0, 5))
            )
        if used - {self._code(features.crs)}:
            raise SkydopError(f"{self._name} must name its coordinate system before its features")
        self._require_buildings()

    @property
    def roof_m(self) -> float:
        """The height of what the site stands on."""
        return max((roof_m for roof_m in self._roofs_m if not math.isnan(roof_m)), default=0.0)

    def _code(self, crs: str) -> int | None:
        """The EPSG code of a coordinate system, or None for longitude and latitude."""
        if not crs or _PLAIN_DEGREES.search(crs):
            return None
        if code := re.search(r'(?i)EPSG.*?\b([0-9]{4,6})(?=["}]|\.0\b)', crs):
            return int(code[1])
        raise SkydopError(
            f"{self._name} names its coordinate system without an EPSG code; export it in WGS 84"
        )

    def _polygons(self, feature: object) -> list[_Polygon]:
        if not isinstance(feature, dict):
            self._damaged += 1
            return []
        tags = tagged.tags_of(feature)
        try:
            polygons = list(outlines(feature.get("geometry", feature), "building" in tags))
        except (TypeError, ValueError, LookupError, RecursionError):
            self._damaged += 1
            return []
        if not polygons or not tagged.is_building(tags):
            self._others += bool(polygons)
            return []
        height_m, unreadable = tagged.height_m(tags)
        if unreadable:
            self._unreadable.append(unreadable[:30])
        if height_m is None and len(self._like_height) < 3:
            self._like_height |= dict.fromkeys(filter(tagged.is_unknown_height, tags))
        return [_Polygon(rings, height_m or math.nan, not at) for at, rings in enumerate(polygons)]

    def _walls_m(self, polygons: list[_Polygon], code: int | None) -> FloatArray:
        shapes, heights, firsts = zip(*polygons, strict=True)
        rings = [ring for shape in shapes for ring in shape]
        sizes = np.array([len(ring) for ring in rings])
        owners = np.repeat(np.repeat(np.arange(len(shapes)), list(map(len, shapes))), sizes)
        corners_m, ranges_m = self._corners_m(np.concatenate(rings), code)
        following = np.arange(1, len(owners) + 1)
        following[sizes.cumsum() - 1] -= sizes
        near = np.bincount(owners, ranges_m < REACH_M) > 0
        heights_m, counted = np.array(heights), near & np.array(firsts)
        self._near += int(counted.sum())
        self._heightless += int((counted & np.isnan(heights_m)).sum())
        if self._unknown_m is not None:
            heights_m[np.isnan(heights_m)] = self._unknown_m
        walls_m = np.column_stack([corners_m, corners_m[following], heights_m[owners]])
        # The site is inside a polygon if the line due east from it crosses an odd number of walls.
        east, north, end_east, end_north, tops_m = walls_m.T
        crossed = (north > 0) != (end_north > 0)
        crossed &= (east * end_north > north * end_east) == (end_north > north)
        self._roofs_m += heights_m[near & (np.bincount(owners, crossed) % 2 == 1)].tolist()
        return np.asarray(walls_m[near[owners] & (tops_m > 0)])

    def _corners_m(self, corners: FloatArray, code: int | None) -> tuple[FloatArray, FloatArray]:
        """East and north of corners, and their distances."""
        x, y = self._unproject(code)(*corners.T) if code else corners.T
        if not (np.abs([x, y]) <= 360).all():
            raise SkydopError(
                f"{self._name} has coordinates such as {corners[0, 0]:.0f}, {corners[0, 1]:.0f}, "
                "which are not longitude and latitude; export it in WGS 84 (EPSG:4326)"
            )
        offsets_m = offsets_enu_m(self._site, x, y)
        ranges_m = np.where(np.abs(y) <= 90, np.linalg.norm(offsets_m, axis=1), np.inf)
        east_m, north_m, _ = offsets_m[ranges_m.argmin()]
        nearest = float(ranges_m.min()), math.degrees(math.atan2(east_m, north_m))
        self._nearest = min(self._nearest, nearest)
        if self._nearest[0] > _FAR_M:
            swapped_m = np.linalg.norm(offsets_enu_m(self._site, y, x), axis=1)
            self._swapped |= bool(swapped_m.min() < min(REACH_M, self._nearest[0] / 10))
        return offsets_m[:, :2], ranges_m

    def _require_buildings(self) -> None:
        name = self._name
        if self._swapped and self._nearest[0] > _FAR_M:
            raise SkydopError(
                f"{name} reaches the site only with latitude and longitude swapped; GeoJSON has "
                "longitude first, and --at has latitude first"
            )
        if math.isinf(self._nearest[0]) and self._others:
            raise SkydopError(f"{name} has only areas that are tagged as other than buildings")
        if math.isinf(self._nearest[0]):
            raise SkydopError(f"{name} has no footprint of a building, which must be a polygon")
        if not self._near:
            raise SkydopError(
                f"{name} has no building within {length(REACH_M)} of the site: the nearest is "
                f"{away(*self._nearest)}; check the place and the file"
            )
        if self._heightless == self._near and self._unknown_m is None:
            raise SkydopError(
                f"{name} gives no building a height or levels{self._about_keys()}; "
                "--building-height gives them all one"
            )

    def _about_keys(self) -> str:
        if self._heightless < self._near:
            return ""
        if self._unreadable:
            return f" that can be read (one has {self._unreadable[0]!r})"
        if not self._like_height:
            return ""
        return (
            f" (if {' or '.join(f'{key!r:.30}' for key in list(self._like_height)[:3])} is the "
            "height above the ground, rename it height, or height_ft if it is in feet)"
        )

    def notes(self) -> list[str]:
        name, notes = self._name, []
        if self.roof_m:
            notes.append(
                f"the site is inside a footprint of {name}, so the antenna stands on that roof, "
                f"{self.roof_m:.4g} m above the street"
            )
        elif self._roofs_m:
            notes.append(
                f"the site is inside a footprint of {name}, and so on a roof, but that building "
                "has no height; the skyline is drawn from the street, and is too high unless "
                "--antenna includes the building"
            )
        elif self._nearest[0] > _FAR_M:
            notes.append(f"the nearest building of {name} is {away(*self._nearest)}")
        if self._heightless:
            fate = (
                "left out, so the skyline may be too low; --building-height gives them one"
                if self._unknown_m is None
                else f"taken as {self._unknown_m:.4g} m high{self._about_keys()}"
            )
            has, are = ("has", "is") if self._heightless == 1 else ("have", "are")
            notes.append(
                f"{name}: {self._heightless:,} of {self._near:,} buildings {has} neither height "
                f"nor levels, and {are} {fate}"
            )
        if self._unreadable:
            notes.append(
                f"{name}: heights or levels that cannot be read are passed over "
                f"({len(self._unreadable):,}, such as {self._unreadable[0]!r})"
            )
        if self._others:
            notes.append(f"{name}: areas that are not buildings are left out ({self._others:,})")
        if self._damaged:
            notes.append(
                f"{name}: features with a damaged outline are left out ({self._damaged:,})"
            )
        return notes
