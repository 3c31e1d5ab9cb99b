"""Skylines from terrain and buildings, for flags and the editor alike."""

from collections.abc import Sequence
from contextlib import ExitStack, suppress
from functools import cache, partial
from pathlib import Path

from skydop_engine.errors import SkydopError, require_between
from skydop_engine.geodesy.observer import Observer
from skydop_engine.jobs import Job, part
from skydop_engine.masks.obstacles import HIGHEST_ANTENNA_M, Origin
from skydop_engine.masks.surroundings.buildings import buildings_skyline
from skydop_engine.masks.surroundings.crests import Found
from skydop_engine.masks.surroundings.geojson import is_geojson
from skydop_engine.masks.surroundings.tags import TALLEST_M
from skydop_engine.masks.surroundings.terrain import terrain_skyline, with_horizon
from skydop_engine.text import decode
from skydop_tui.notation.text import printable, quoted
from skydop_tui.storage.folders import expanded
from skydop_tui.storage.surroundings.members import Member, members_of
from skydop_tui.storage.surroundings.rasters import open_rasters, reader_of, with_unit
from skydop_tui.storage.surroundings.systems import unprojection

__all__ = ["Found", "buildings_layer", "origin_of", "terrain_layer"]


def terrain_layer(sources: Sequence[str], observer: Observer, antenna_m: float) -> Job[Found]:
    """The skyline of typed paths to rasters, or of "pvgis". Of the two, the higher counts."""
    _require_site(observer, antenna_m)
    paths = [_path(typed) for typed in sources if typed.strip().lower() != "pvgis"]
    asked, found = len(paths) < len(sources), None
    if paths:  # Before the service, so that nothing is sent if a file is refused.
        with ExitStack() as cleanup:
            rasters = [one for path in dict.fromkeys(paths) for one in open_rasters(path, cleanup)]
            found = yield from part(terrain_skyline(rasters, observer, antenna_m), 0, 1 - asked / 2)
    if asked:
        from skydop_tui.downloads.pvgis import pvgis_horizon

        far = yield from part(pvgis_horizon(observer, antenna_m), 0.5 * bool(paths), 1)
        found = (
            Found(with_horizon(found.layer, far.layer), found.notes + far.notes) if found else far
        )
    if found is None:
        raise SkydopError("the terrain needs a file, or pvgis")
    return Found(found.layer, list(map(printable, found.notes)))


def buildings_layer(
    source: str, observer: Observer, antenna_m: float, unknown_height_m: float | None
) -> Job[Found]:
    """The skyline of a GeoJSON file. Buildings of no known height are left out, or given one."""
    _require_site(observer, antenna_m)
    if unknown_height_m is not None:
        require_between("the buildings' height", unknown_height_m, 0, TALLEST_M, " m")
    path = _path(source)
    members = members_of(path)
    if len(members) != 1 and len(members := list(filter(_has_buildings, members))) != 1:
        raise SkydopError(f"{path.name} must hold one GeoJSON file, not {len(members)}")
    (member,) = members
    if reader_of(member):
        raise SkydopError(f"{path.name} is a raster; give it with --terrain")
    unproject = cache(partial(unprojection, member.name))
    layer, notes = yield from buildings_skyline(
        member.pieces, member.name, observer, antenna_m, unknown_height_m, unproject
    )
    return Found(layer, list(map(printable, notes)))


def origin_of(path: Path) -> Origin | None:
    """Whether a file holds terrain or buildings, by its first bytes or else by its name."""
    path, _ = with_unit(path)
    with suppress(SkydopError):
        for member in members_of(path):
            if reader_of(member):
                return Origin.TERRAIN
            if _has_buildings(member):
                return Origin.BUILDINGS
    # What is damaged or missing is then refused by the reader that its name calls for.
    endings = set(path.name.lower().split(".")[1:][-2:])
    if endings & {"hgt", "tif", "tiff", "vrt"}:
        return Origin.TERRAIN
    return Origin.BUILDINGS if endings & {"geojson", "geojsonl", "geojsons"} else None


def _has_buildings(member: Member) -> bool:
    return is_geojson(decode(member.start(), guess=False))


def _path(typed: str) -> Path:
    if "://" in typed or not typed.strip():
        raise SkydopError(f"{quoted(typed)} is not a file on this computer")
    return expanded(typed)


def _require_site(observer: Observer, antenna_m: float) -> None:
    require_between("the antenna's height", antenna_m, 0, HIGHEST_ANTENNA_M, " m")
    if observer.geocentric:
        raise SkydopError("the Earth's centre has no terrain or buildings; give a place with --at")
