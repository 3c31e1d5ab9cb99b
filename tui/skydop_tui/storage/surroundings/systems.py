"""Coordinate systems and units of height. Those other than plain degrees need rasterio."""

import math
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.errors import SkydopError
from skydop_engine.masks.surroundings.raster import Projection
from skydop_engine.masks.surroundings.tags import FOOT_M
from skydop_engine.masks.surroundings.tiles import GridLayout, could_be_degrees
from skydop_tui.notation.text import printable, quoted

_UNITS_M = {
    r"m|met(er|re)s?": 1.0,
    r"(international |intl )?(ft|foot|feet)": FOOT_M,
    r"(us ?(survey )?|survey )(ft|foot|feet)|(ft|foot|feet) ?us": 1200 / 3937,
    r"dm|decimet(er|re)s?": 0.1,
    r"cm|centimet(er|re)s?": 0.01,
    r"mm|millimet(er|re)s?": 0.001,
}
# Datums within two metres of WGS 84, in well-known text or in ArcInfo's older form.
_PLAIN_DEGREES = re.compile(
    r'(?is)\s*(GEOGCS\[[^\[]*DATUM\["(D_)?(WGS|ETRS|European_Terr|GDA|North_American_(Datum_)?1983)'
    r'.*UNIT\["degree|Projection\s+GEOGRAPHIC\s+Datum\s+(WGS84|NAD83).*Units\s+DD)'
)
_VERTICAL_UNIT = re.compile(r'(?is)VERT_?C(?:S|RS)\[.*?UNIT\["([^"]*)"|Zunits\s+(?!NO\b)(\w+)')
_DEPTHS = re.compile(r'(?is)VERT_?C(S|RS)\[.*(,\s*DOWN\]|"Direction",\s*-1)')


@contextmanager
def gdal(what: str, block_bytes: int = 0) -> Iterator[None]:
    """Import rasterio, or say how to get it, and keep GDAL to the one file that it is given.

    The files that GDAL would look for beside a raster may be in any format, and some formats can
    point to a network address.
    """
    os.environ["PROJ_NETWORK"] = "OFF"
    try:
        import rasterio
    except ImportError:
        raise SkydopError(
            f"{what}, which needs the package rasterio; install the extra skydop[terrain], with "
            "pip install '.[terrain]' in skydop's folder"
        ) from None
    with rasterio.Env(
        GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR",
        GDAL_PAM_ENABLED="NO",
        GDAL_CACHEMAX=(32 << 20) + block_bytes,  # Or a large block is unpacked for every window.
        GTIFF_REPORT_COMPD_CS="YES",
    ):
        yield


def placement(
    name: str, layout: GridLayout, system: str | None, unit: str | None
) -> dict[str, Any]:
    """The `project`, `turn` and `scale_m` of a `Raster`.

    `system` is its coordinate system as a .prj file has it, and `unit` that of its heights.
    """
    found: dict[str, Any] = {}
    grid_unit_m = 1.0
    if system and system.count("[") > system.count("]"):  # The unit of height comes last.
        raise SkydopError(f"{name} has a coordinate system that is cut off; check its .prj file")
    if not system or _PLAIN_DEGREES.match(system):
        if not (system or could_be_degrees(layout)):
            raise SkydopError(
                f"{name} is not in degrees, and does not say which coordinate system it is in; "
                "put its .prj file beside it, or export it as GeoTIFF with its projection"
            )
    else:
        with gdal(f"{name} is not in degrees of WGS 84"):
            crs = _system(name, system)
            size = crs.units_factor[1]
            found = {"project": partial(_transformed, "EPSG:4326", crs), "turn": None}
            if crs.is_geographic:
                found["turn"] = round(math.tau / size, 6)
            else:
                grid_unit_m = size
    if not unit and (vertical := _VERTICAL_UNIT.search(system or "")):
        unit = vertical[1] or vertical[2]
    if not unit and grid_unit_m != 1:
        raise SkydopError(
            f"{name} has a grid that is not in metres, and does not say what its heights are in; "
            f"give it as {name}:ft or {name}:m"
        )
    sign = -1 if _DEPTHS.search(system or "") else 1
    return found | {"scale_m": sign * _unit_m(unit or "m", name)}


def unprojection(name: str, code: int) -> Projection:
    """The way to longitude and latitude from the coordinate system with an EPSG code."""
    with gdal(f"{name} is in EPSG:{code} and not in longitude and latitude"):
        return partial(_transformed, _system(name, code), "EPSG:4326")


def _system(name: str, given: str | int) -> Any:  # noqa: ANN401
    from rasterio.crs import CRS
    from rasterio.errors import CRSError

    try:
        # Never from_user_input, which would fetch an address.
        crs = CRS.from_epsg(given) if isinstance(given, int) else CRS.from_wkt(given.strip())
        if crs.is_geographic or crs.is_projected:
            return crs
    except CRSError:
        pass
    raise SkydopError(
        f"{name} has a coordinate system that cannot be placed on the Earth, "
        f"{quoted(printable(str(given)))}; export it in WGS 84 or UTM"
    )


def _transformed(
    source: object, target: object, x: FloatArray, y: FloatArray
) -> tuple[FloatArray, FloatArray]:
    with gdal("a projection"):
        from rasterio._err import CPLE_BaseError
        from rasterio.errors import RasterioError
        from rasterio.warp import transform

        try:
            moved = np.array(transform(source, target, x.ravel(), y.ravel())).reshape(2, *x.shape)
        except (CPLE_BaseError, RasterioError):  # One place off the map fails all of them.
            moved = np.full((2, *x.shape), np.nan)
            if x.ndim > 1:
                rings = zip(x, y, strict=True)
                moved = np.stack([_transformed(source, target, *ring) for ring in rings], axis=1)
    moved[:, ~(np.abs(moved) < 1e12).all(axis=0)] = np.nan
    return moved[0], moved[1]


def _unit_m(unit: str, name: str) -> float:
    plain = " ".join(re.findall(r"[^\W_]+", unit.lower()))
    for spelling, metres in _UNITS_M.items():
        if re.fullmatch(rf"({spelling})( ?(a ?m?s ?l|above .*))?", plain):
            return metres
    raise SkydopError(
        f"{name} has values in {quoted(printable(unit))}, which is not a unit of height; if they "
        f"are heights, give it as {name}:m or {name}:ft"
    )
