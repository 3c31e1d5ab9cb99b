"""Height rasters from files, each known by its first bytes or its name."""

import re
from collections.abc import Callable, Generator
from contextlib import ExitStack
from itertools import chain
from pathlib import Path
from typing import TypeAlias

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.errors import SkydopError
from skydop_engine.masks.surroundings import tiles
from skydop_engine.masks.surroundings.geojson import is_geojson
from skydop_engine.masks.surroundings.raster import Raster, Window
from skydop_engine.text import decode, failed_download
from skydop_tui.storage.files import exists
from skydop_tui.storage.surroundings.geotiff import SIGNATURES, geotiff
from skydop_tui.storage.surroundings.members import Member, members_of
from skydop_tui.storage.surroundings.systems import placement

Reader: TypeAlias = Callable[[Member, str | None, ExitStack], Raster]
_CELLS_A_WINDOW = 1 << 19


def with_unit(path: Path) -> tuple[Path, str | None]:
    """Split a path that ends in :ft or :m into the file's and the unit of its heights."""
    typed = re.fullmatch(r"(?is)(.+):(ft|m)", str(path))
    return (Path(typed[1]), typed[2]) if typed and not exists(path) else (path, None)


def open_rasters(path: Path, cleanup: ExitStack) -> list[Raster]:
    """The rasters in a file. They can be read until `cleanup` closes."""
    path, unit = with_unit(path)
    members = members_of(path)
    found = [(member, reader) for member in members if (reader := reader_of(member))]
    # Beside their heights, ASTER and ALOS pack rasters of how many images were used, and the like.
    extra = re.compile(r"(?i)[._](num|msk|stk)\b|\.(ovr|swb)$")
    found = [pair for pair in found if not extra.search(pair[0].name)] or found
    if found:
        return [reader(member, unit, cleanup) for member, reader in found]
    start = decode(members[0].start(), guess=False) if members else ""
    if failure := failed_download(start):
        raise SkydopError(f"{path.name} {failure}")
    if is_geojson(start):
        raise SkydopError(f"{path.name} is GeoJSON; give it with --buildings")
    if "<VRTDataset" in start:
        raise SkydopError(f"{path.name} only points to other files; give each with --terrain")
    raise SkydopError(
        f"{path.name} is not a raster that skydop reads: an SRTM .hgt, an ESRI ASCII grid or a "
        "GeoTIFF, plain or in a .zip or .gz"
    )


def reader_of(member: Member) -> Reader | None:
    start = member.start()
    if start.startswith(SIGNATURES):
        return geotiff
    if tiles.is_ascii_grid(decode(start, guess=False)):
        return _ascii_grid
    ending = member.name.lower().rpartition(".")[2]
    # A .bil tile has the same size, but its bytes may be the other way round.
    sized = member.size_bytes in (2 * 1201**2, 2 * 3601**2) and ending != "bil"
    return _srtm_tile if ending == "hgt" or sized else None


def _srtm_tile(member: Member, unit: str | None, _: ExitStack) -> Raster:
    corner_deg = tiles.tile_corner_deg(member.name)
    if corner_deg is None and len(members_of(member.path)) == 1:
        corner_deg = tiles.tile_corner_deg(member.path.name)
    layout = tiles.tile_layout(corner_deg, member.size_bytes, member.name)
    width = layout.shape[1]

    def read(windows: list[Window]) -> Generator[FloatArray | None, None, None]:
        with member.opened() as stream:
            content = b""
            for rows, columns in windows:
                # Windows share a row, and a packed stream would go back to its start for it.
                shared = stream.tell() - 2 * width * rows.start
                if shared <= 0:
                    stream.seek(2 * width * rows.start)
                content = content[len(content) - max(shared, 0) :]
                content += stream.read(2 * width * rows.stop - stream.tell())
                values = np.frombuffer(content, ">i2").reshape(rows.stop - rows.start, width)
                yield values[:, columns].astype(np.float32)
            while member.packed and stream.read(_CELLS_A_WINDOW):  # Its checksum is at the end.
                yield None

    return Raster(
        name=member.name,
        shape=layout.shape,
        transform=layout.transform,
        read=read,
        block=(_CELLS_A_WINDOW // width, width),
        **placement(member.name, layout, None, unit),
    )


def _ascii_grid(member: Member, unit: str | None, _: ExitStack) -> Raster:
    layout, void, header = tiles.ascii_header(next(member.pieces())[0], member.name)

    def read(windows: list[Window]) -> Generator[FloatArray | None, None, None]:
        pieces = (piece for piece, _ in member.pieces())
        body = chain([next(pieces)[header:]], pieces)
        return tiles.ascii_windows(body, layout.shape, void, member.name, windows)

    return Raster(
        name=member.name,
        shape=layout.shape,
        transform=layout.transform,
        read=read,
        block=(max(_CELLS_A_WINDOW // layout.shape[1], 1), layout.shape[1]),
        **placement(member.name, layout, member.beside(".prj"), unit),
    )
