"""The walls round a site, from the footprints in a GeoJSON text."""

import math
import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import BoolArray, FloatArray, IntArray
from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.observer import Observer
from skydop_engine.masks.surroundings import tags
from skydop_engine.masks.surroundings.geojson import FeatureStream, polygons_of
from skydop_engine.masks.surroundings.ground import offsets_enu_m
from skydop_engine.masks.surroundings.raster import Projection
from skydop_engine.masks.surroundings.wording import distance_and_direction, rough_distance

_REACH_M = 20_000.0  # Buildings beyond this are left out.
_FAR_M = 500.0  # With no building nearer than this, the place or the file may be wrong.
_FEATURES_PER_BATCH = 300
_MOST_KEYS_SUGGESTED = 3
# WGS 84, and the datums that lie within two metres of it: ETRS89, NAD83, GDA94 and GDA2020.
_PLAIN_DEGREES = re.compile(r"(?i)CRS:?84|\b(4326|4979|4258|4269|4283|7844)\b")
_EPSG_CODE = re.compile(r'(?i)EPSG.*?\b([0-9]{4,6})(?=["}]|\.0\b)')


class _Polygon(NamedTuple):
    """An outline with its courtyards. Its height is NaN if it is not known."""

    rings: list[FloatArray]
    height_m: float
    first_of_building: bool


class _NearestCorner(NamedTuple):
    distance_m: float
    azimuth_deg: float

    def __str__(self) -> str:
        return distance_and_direction(self.distance_m, self.azimuth_deg)


class Footprints:
    """Reads the walls of buildings, and keeps count of what the user should be told about them.

    `unknown_height_m` is given to buildings without a height; with None they are left out.
    `unproject` takes an EPSG code, and returns the projection from it to longitude and latitude.
    """

    def __init__(
        self,
        name: str,
        site: Observer,
        unknown_height_m: float | None,
        unproject: Callable[[int], Projection],
    ) -> None:
        self._name = name
        self._site = site
        self._unknown_height_m = unknown_height_m
        self._unproject = unproject

        self._buildings_in_reach = 0
        self._buildings_without_height = 0
        self._other_areas = 0
        self._damaged_features = 0
        self._unreadable_heights: list[str] = []
        self._keys_like_height: list[str] = []
        self._nearest = _NearestCorner(math.inf, 0.0)
        self._near_if_swapped = False
        self._roofs_under_site_m: list[float] = []

    def read(self, chunks: Iterator[str]) -> Iterator[FloatArray]:
        """The walls in a text, in batches of shape (walls, 5).

        A wall is the east and north of its start, those of its end, and its height, in metres.
        A text that proves to have no usable building raises SkydopError at its end.
        """
        stream = FeatureStream(chunks, self._name)
        features = iter(stream)
        codes_used = set()
        while batch := list(islice(features, _FEATURES_PER_BATCH)):
            polygons = [polygon for feature in batch for polygon in self._polygons(feature)]
            if polygons:
                epsg_code = self._epsg_code(stream.crs)
                codes_used.add(epsg_code)
                yield self._walls_m(polygons, epsg_code)
            else:
                yield np.empty((0, 5))

        final_code = self._epsg_code(stream.crs)
        if any(code != final_code for code in codes_used):
            raise SkydopError(f"{self._name} must name its coordinate system before its features")
        self._require_buildings()

    @property
    def roof_m(self) -> float:
        """The height of the roof that the site stands on, as far as the text is read, or 0."""
        known_m = [roof_m for roof_m in self._roofs_under_site_m if not math.isnan(roof_m)]
        return max(known_m, default=0.0)

    def _epsg_code(self, crs: str) -> int | None:
        """The EPSG code of a coordinate system, or None for longitude and latitude."""
        if not crs or _PLAIN_DEGREES.search(crs):
            return None
        if code := _EPSG_CODE.search(crs):
            return int(code[1])
        raise SkydopError(
            f"{self._name} names its coordinate system without an EPSG code; export it in WGS 84"
        )

    def _polygons(self, feature: object) -> list[_Polygon]:
        """The polygons of a feature that is a building. Any other feature is only counted."""
        if not isinstance(feature, dict):
            self._damaged_features += 1
            return []

        properties = tags.tags_of(feature)
        geometry = feature.get("geometry", feature)
        try:
            outlines = list(polygons_of(geometry, closed_lines="building" in properties))
        except TypeError, ValueError, LookupError, RecursionError:
            self._damaged_features += 1
            return []
        if not outlines:
            return []
        if not tags.is_building(properties):
            self._other_areas += 1
            return []

        height_m = self._height_m(properties)
        return [
            _Polygon(rings, height_m, first_of_building=index == 0)
            for index, rings in enumerate(outlines)
        ]

    def _height_m(self, properties: dict[str, object]) -> float:
        """A building's height or NaN, keeping any hint of why it could not be read."""
        height_m, unreadable = tags.height_m(properties)
        if unreadable:
            self._unreadable_heights.append(unreadable[:30])
        if height_m is not None:
            return height_m

        for key in properties:
            if len(self._keys_like_height) == _MOST_KEYS_SUGGESTED:
                break
            if tags.looks_like_height(key) and key not in self._keys_like_height:
                self._keys_like_height.append(key)
        return math.nan

    def _walls_m(self, polygons: list[_Polygon], epsg_code: int | None) -> FloatArray:
        """The walls of those polygons that are within reach and have a height."""
        rings = [ring for polygon in polygons for ring in polygon.rings]
        ring_sizes = np.array([len(ring) for ring in rings])
        ring_counts = [len(polygon.rings) for polygon in polygons]
        polygon_of_ring = np.repeat(np.arange(len(polygons)), ring_counts)
        polygon_of_wall = np.repeat(polygon_of_ring, ring_sizes)

        # A wall starts at each corner.
        starts_m, distances_m = self._corners_m(np.concatenate(rings), epsg_code)
        ends_m = starts_m[_next_corners(ring_sizes)]
        in_reach = np.bincount(polygon_of_wall, weights=distances_m < _REACH_M) > 0

        heights_m = np.array([polygon.height_m for polygon in polygons])
        counted = in_reach & np.array([polygon.first_of_building for polygon in polygons])
        self._buildings_in_reach += int(counted.sum())
        self._buildings_without_height += int((counted & np.isnan(heights_m)).sum())
        if self._unknown_height_m is not None:
            heights_m[np.isnan(heights_m)] = self._unknown_height_m

        # The site is inside a polygon if a line from it crosses an odd number of its walls.
        crossings = np.bincount(polygon_of_wall, weights=_crosses_due_east(starts_m, ends_m))
        under_site = in_reach & (crossings % 2 == 1)
        self._roofs_under_site_m += heights_m[under_site].tolist()

        walls_m = np.column_stack([starts_m, ends_m, heights_m[polygon_of_wall]])
        standing = in_reach & (heights_m > 0)
        return np.asarray(walls_m[standing[polygon_of_wall]])

    def _corners_m(
        self, corners: FloatArray, epsg_code: int | None
    ) -> tuple[FloatArray, FloatArray]:
        """East and north of corners from the site, shape (N, 2), and their distances."""
        x, y = corners.T
        longitudes_deg, latitudes_deg = self._unproject(epsg_code)(x, y) if epsg_code else (x, y)
        if not (np.abs([longitudes_deg, latitudes_deg]) <= 360).all():
            raise SkydopError(
                f"{self._name} has coordinates such as {x[0]:.0f}, {y[0]:.0f}, "
                "which are not longitude and latitude; export it in WGS 84 (EPSG:4326)"
            )

        offsets_m = offsets_enu_m(self._site, longitudes_deg, latitudes_deg)
        on_earth = np.abs(latitudes_deg) <= 90
        distances_m = np.where(on_earth, np.linalg.norm(offsets_m, axis=1), np.inf)

        east_m, north_m, _ = offsets_m[distances_m.argmin()]
        azimuth_deg = math.degrees(math.atan2(east_m, north_m))
        self._nearest = min(self._nearest, _NearestCorner(float(distances_m.min()), azimuth_deg))

        if self._nearest.distance_m > _FAR_M:
            swapped_m = offsets_enu_m(self._site, latitudes_deg, longitudes_deg)
            much_nearer_m = min(_REACH_M, self._nearest.distance_m / 10)
            if np.linalg.norm(swapped_m, axis=1).min() < much_nearer_m:
                self._near_if_swapped = True
        return offsets_m[:, :2], distances_m

    def _require_buildings(self) -> None:
        name = self._name
        if self._near_if_swapped and self._nearest.distance_m > _FAR_M:
            raise SkydopError(
                f"{name} reaches the site only with latitude and longitude swapped; GeoJSON has "
                "longitude first, and --at has latitude first"
            )

        if math.isinf(self._nearest.distance_m):
            if self._other_areas:
                raise SkydopError(f"{name} has only areas that are tagged as other than buildings")
            raise SkydopError(f"{name} has no footprint of a building, which must be a polygon")

        if not self._buildings_in_reach:
            raise SkydopError(
                f"{name} has no building within {rough_distance(_REACH_M)} of the site: the "
                f"nearest is {self._nearest}; check the place and the file"
            )
        if self._none_has_height and self._unknown_height_m is None:
            raise SkydopError(
                f"{name} gives no building a height or levels{self._hint_about_heights()}; "
                "--building-height gives them all one"
            )

    @property
    def _none_has_height(self) -> bool:
        return self._buildings_without_height == self._buildings_in_reach

    def _hint_about_heights(self) -> str:
        """If no building has a height, the end of a sentence that says why that may be."""
        if not self._none_has_height:
            return ""
        if self._unreadable_heights:
            return f" that can be read (one has {self._unreadable_heights[0]!r})"
        if not self._keys_like_height:
            return ""
        keys = " or ".join(f"{key!r:.30}" for key in self._keys_like_height)
        return (
            f" (if {keys} is the height above the ground, rename it height, or height_ft if it is "
            "in feet)"
        )

    def notes(self) -> list[str]:
        """What the user should know about the site's position, and about what was left out."""
        name = self._name
        notes = self._notes_about_site()
        if self._buildings_without_height:
            notes.append(self._note_about_missing_heights())
        if self._unreadable_heights:
            notes.append(
                f"{name}: heights or levels that cannot be read are passed over "
                f"({len(self._unreadable_heights):,}, such as {self._unreadable_heights[0]!r})"
            )
        if self._other_areas:
            notes.append(
                f"{name}: areas that are not buildings are left out ({self._other_areas:,})"
            )
        if self._damaged_features:
            notes.append(
                f"{name}: features with a damaged outline are left out ({self._damaged_features:,})"
            )
        return notes

    def _notes_about_site(self) -> list[str]:
        if self.roof_m:
            return [
                f"the site is inside a footprint of {self._name}, so the antenna stands on that "
                f"roof, {self.roof_m:.4g} m above the street"
            ]
        if self._roofs_under_site_m:
            return [
                f"the site is inside a footprint of {self._name}, and so on a roof, but that "
                "building has no height; the skyline is drawn from the street, and is too high "
                "unless --antenna includes the building"
            ]
        if self._nearest.distance_m > _FAR_M:
            return [f"the nearest building of {self._name} is {self._nearest}"]
        return []

    def _note_about_missing_heights(self) -> str:
        if self._unknown_height_m is None:
            fate = "left out, so the skyline may be too low; --building-height gives them one"
        else:
            fate = f"taken as {self._unknown_height_m:.4g} m high{self._hint_about_heights()}"

        count = self._buildings_without_height
        have = "has" if count == 1 else "have"
        are = "is" if count == 1 else "are"
        return (
            f"{self._name}: {count:,} of {self._buildings_in_reach:,} buildings {have} neither "
            f"height nor levels, and {are} {fate}"
        )


def _next_corners(ring_sizes: IntArray) -> IntArray:
    """For the corners of rings laid end to end, the index of the next corner round each ring."""
    next_corners = np.arange(ring_sizes.sum()) + 1
    last_of_ring = ring_sizes.cumsum() - 1
    next_corners[last_of_ring] -= ring_sizes
    return np.asarray(next_corners)


def _crosses_due_east(starts_m: FloatArray, ends_m: FloatArray) -> BoolArray:
    """Whether each wall crosses the line that runs due east from the site."""
    start_east_m, start_north_m = starts_m.T
    end_east_m, end_north_m = ends_m.T
    crosses_east_west_line = (start_north_m > 0) != (end_north_m > 0)

    # East of the site, a wall that runs north goes anticlockwise about it.
    anticlockwise = start_east_m * end_north_m > start_north_m * end_east_m
    runs_north = end_north_m > start_north_m
    return np.asarray(crosses_east_west_line & (anticlockwise == runs_north))
