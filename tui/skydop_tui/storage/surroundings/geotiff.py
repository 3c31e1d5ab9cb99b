"""GeoTIFF rasters, through rasterio."""

import io
import logging
import re
import sys
import tempfile
import warnings
from collections.abc import Generator, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.errors import SkydopError
from skydop_engine.masks.surroundings.raster import Raster, Window
from skydop_engine.masks.surroundings.tiles import GridLayout
from skydop_tui.storage.files import cause
from skydop_tui.storage.surroundings.members import Member
from skydop_tui.storage.surroundings.systems import gdal, placement

SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_CELLS_A_WINDOW = 1 << 19
_PACKED_LIMIT_MB, _BLOCK_LIMIT_MB = 1024, 512
_LOST_TAG = re.compile(r"IO error during|apparently corrupt|Parse error|Line \d+: |UnicodeDecode")


def geotiff(member: Member, unit: str | None, cleanup: ExitStack) -> Raster:
    """Open a GeoTIFF until `cleanup` closes. `unit` overrules what it says its heights are in."""
    name = member.name
    with _reading(name), _whole_tags(name), warnings.catch_warnings(action="ignore"):
        import rasterio

        # A whole path, and the one driver, so that neither name nor content can be an address.
        path = _unpacked(member, cleanup) if member.packed else member.path.resolve()
        tiff = rasterio.open(path, driver="GTiff")
        cleanup.callback(tiff.close)
        notes = _about_bands(tiff, name)
        layout = GridLayout(tiff.shape, _transform(tiff, member))
        system = tiff.crs.to_wkt() if tiff.crs else member.beside(".prj")
        stated = tiff.units[0] or next(
            (text for key, text in tiff.tags(1).items() if key.lower() in ("unit", "units")), None
        )
        placed = placement(name, layout, system, unit or stated)
        unit_m = placed.pop("scale_m")
    if not system:
        notes.append(f"{name} names no coordinate system, and is taken to be in degrees of WGS 84")
    extra = member.beside(".aux.xml") or ""
    if re.search(r"<(GeoTransform|NoDataValue|Scale|Offset|UnitType)\b", extra):
        notes.append(
            f"{name}.aux.xml is not read, though it has a position, scale, unit or no-data value; "
            "export the raster again to put them inside it"
        )
    # Windows are whole blocks of the file, so that each is unpacked about once.
    rows, columns = tiff.block_shapes[0]
    block_bytes = rows * columns * np.dtype(tiff.dtypes[0]).itemsize
    if block_bytes > _BLOCK_LIMIT_MB << 20:
        raise SkydopError(
            f"{name} is packed in blocks of {block_bytes >> 20:,} MB, over the limit of "
            f"{_BLOCK_LIMIT_MB}; export it in tiles, as gdal_translate -co TILED=YES does"
        )
    columns *= max(1024 // columns, 1)
    rows = max(_CELLS_A_WINDOW // columns // rows * rows, min(rows, 512))
    return Raster(
        name=name,
        shape=layout.shape,
        transform=layout.transform,
        read=partial(_windows, tiff, name, block_bytes),
        block=(rows, columns),
        scale_m=unit_m * tiff.scales[0],
        offset_m=unit_m * tiff.offsets[0],
        notes=tuple(notes),
        **placed,
    )


@contextmanager
def _reading(name: str, block_bytes: int = 0) -> Iterator[None]:
    with gdal(f"{name} is a GeoTIFF", block_bytes):
        from rasterio._err import CPLE_BaseError
        from rasterio.errors import CRSError, RasterioError

        try:
            yield
        except (RasterioError, CPLE_BaseError, CRSError, UnicodeError):
            raise _damaged(name) from None


@contextmanager
def _whole_tags(name: str) -> Iterator[None]:
    """Refuse a file with a lost tag. GDAL only logs it, and goes on without a unit or a scale."""
    log, handler = logging.getLogger("rasterio"), logging.StreamHandler(said := io.StringIO())
    level, hooks = log.level, (sys.excepthook, sys.unraisablehook)
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    # For a complaint that quotes bytes which are not UTF-8, rasterio prints a traceback instead.
    sys.excepthook = lambda *_: None
    sys.unraisablehook = lambda failed: print(failed.exc_type, file=said)
    try:
        yield
    finally:
        sys.excepthook, sys.unraisablehook = hooks
        log.removeHandler(handler)
        log.setLevel(level)
        if _LOST_TAG.search(said.getvalue()):  # It is the cause of any other refusal too.
            raise _damaged(name)


def _damaged(name: str) -> SkydopError:
    return SkydopError(f"{name} is a TIFF file that cannot be read: it is cut off or damaged")


def _unpacked(member: Member, cleanup: ExitStack) -> Path:
    """A temporary copy of a packed file, since GDAL reads in any order."""
    try:
        path = Path(cleanup.enter_context(tempfile.TemporaryDirectory())) / "unpacked.tif"
        with path.open("wb") as copy:
            for chunk in member.chunks():
                copy.write(chunk.content)
                if copy.tell() > _PACKED_LIMIT_MB << 20:
                    raise SkydopError(
                        f"{member.path.name} holds over {_PACKED_LIMIT_MB} MB; unpack it first"
                    )
    except OSError as error:
        raise SkydopError(f"cannot read {member.path}: {cause(error)}") from None
    return path


def _about_bands(tiff: Any, name: str) -> list[str]:  # noqa: ANN401
    kinds = [kind.name for kind in tiff.colorinterp if kind.name != "alpha"]
    small = tiff.dtypes[0] == "uint8"
    if {"red", "palette"} & set(kinds) or (small and len(kinds) > 2) or "complex" in tiff.dtypes[0]:
        raise SkydopError(f"{name} is a picture, and not a raster of heights")
    notes = []
    if len(kinds) > 1:
        notes.append(f"{name} has {len(kinds)} bands, and the first is taken for the heights")
    if small and tiff.scales[0] == 1 and not tiff.units[0]:
        notes.append(f"{name} has only values from 0 to 255; check that it is not a shaded picture")
    return notes


def _transform(tiff: Any, member: Member) -> tuple[float, ...]:  # noqa: ANN401
    """The place of the cells' centres, from the file or else from its world file."""
    if not tiff.transform.is_identity:
        a, b, c, d, e, f = tiff.transform[:6]  # Of the corners, even if the file has PixelIsPoint.
        return a, b, c + (a + b) / 2, d, e, f + (d + e) / 2
    try:
        world = (member.beside(".tfw", ".tifw", ".wld") or "").replace(",", ".")
        a, d, b, e, c, f = map(float, world.split())
    except ValueError:
        raise SkydopError(
            f"{member.name} does not say where on the Earth it lies; export it as GeoTIFF"
        ) from None
    return a, b, c, d, e, f


def _windows(
    tiff: Any,  # noqa: ANN401
    name: str,
    block_bytes: int,
    windows: list[Window],
) -> Generator[FloatArray, None, None]:
    for rows, columns in windows:
        window = (rows.start, rows.stop), (columns.start, columns.stop)
        with _reading(name, block_bytes), np.errstate(over="ignore", invalid="ignore"):
            stored = tiff.read(1, window=window)
            values = stored.astype(np.float32)
            if any(flag.name == "per_dataset" for flag in tiff.mask_flag_enums[0]):
                values[tiff.read_masks(1, window=window) == 0] = np.nan
            if tiff.nodata is not None:
                values[stored == tiff.nodata] = np.nan
        yield values
    tiff.close()  # Frees its cached blocks for the next tile.
