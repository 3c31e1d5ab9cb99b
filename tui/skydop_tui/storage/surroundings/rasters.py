"""Height rasters from files, each known by its first bytes or its name."""

import re
from collections.abc import Callable, Generator
from contextlib import ExitStack, closing
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.errors import SkydopError
from skydop_engine.masks.surroundings import tiles
from skydop_engine.masks.surroundings.geojson import is_geojson
from skydop_engine.masks.surroundings.raster import Raster, Window
from skydop_engine.packing.streams import ChunkReader
from skydop_engine.text import decode, failed_download
from skydop_tui.storage.files import exists
from skydop_tui.storage.surroundings.geotiff import TIFF_SIGNATURES, open_geotiff
from skydop_tui.storage.surroundings.members import SurroundingsFile, members_of
from skydop_tui.storage.surroundings.systems import placement_of

type RasterReader = Callable[[SurroundingsFile, str | None, ExitStack], Raster]
"""Opens a file, given the unit that was typed for its heights, until the stack closes."""

_CELLS_A_WINDOW = 1 << 19
_SRTM_CELL = np.dtype(">i2")
_SRTM_SIZES_BYTES = tuple(side**2 * _SRTM_CELL.itemsize for side in (1201, 3601))  # 3″ and 1″.
_SKIP_BYTES = 1 << 19
# Beside their heights, ASTER and ALOS pack rasters of how many images were used, and the like.
_NOT_HEIGHTS = re.compile(r"(?i)[._](num|msk|stk)\b|\.(ovr|swb)$")


def with_unit(path: Path) -> tuple[Path, str | None]:
    """Split a path that ends in :ft or :m into the file's path and the unit of its heights."""
    typed = re.fullmatch(r"(?is)(.+):(ft|m)", str(path))
    if typed and not exists(path):
        return Path(typed[1]), typed[2]
    return path, None


def open_rasters(path: Path, cleanup: ExitStack) -> list[Raster]:
    """The rasters in a file. They can be read until `cleanup` closes."""
    path, unit = with_unit(path)
    members = members_of(path)
    rasters = []
    for member in members:
        if reader := reader_of(member):
            rasters.append((member, reader))
    if not rasters:
        raise SkydopError(f"{path.name} {_what_else(members[0])}")

    heights = [
        (member, reader) for member, reader in rasters if not _NOT_HEIGHTS.search(member.name)
    ]
    return [reader(member, unit, cleanup) for member, reader in heights or rasters]


def _what_else(member: SurroundingsFile) -> str:
    """What a file that is no raster is, as the rest of a sentence."""
    start = decode(member.start(), guess=False)
    if failure := failed_download(start):
        return failure
    if is_geojson(start):
        return "is GeoJSON; give it with --buildings"
    if "<VRTDataset" in start:
        return "only points to other files; give each with --terrain"
    return (
        "is not a raster that skydop reads: an SRTM .hgt, an ESRI ASCII grid or a GeoTIFF, "
        "plain or packed"
    )


def reader_of(member: SurroundingsFile) -> RasterReader | None:
    """The function that opens a file as a raster, or None if it is no raster."""
    start = member.start()
    if start.startswith(TIFF_SIGNATURES):
        return open_geotiff
    if tiles.is_ascii_grid(decode(start, guess=False)):
        return _open_ascii_grid

    # An SRTM tile has no header, so only its name or its size can tell.
    ending = member.name.lower().rpartition(".")[2]
    if ending == "hgt":
        return _open_srtm_tile
    if ending == "bil":  # It has the same size, but its bytes may be the other way round.
        return None
    if member.size_bytes(enough_bytes=max(_SRTM_SIZES_BYTES)) in _SRTM_SIZES_BYTES:
        return _open_srtm_tile
    return None


def _open_srtm_tile(member: SurroundingsFile, unit: str | None, _: ExitStack) -> Raster:
    corner_deg = tiles.tile_corner_deg(member.name)
    if corner_deg is None and len(member.siblings) == 1:
        corner_deg = tiles.tile_corner_deg(member.path.name)
    layout = tiles.tile_layout(corner_deg, member.size_bytes(), member.name)
    width = layout.shape[1]
    placement = placement_of(member.name, layout, None, unit)

    return Raster(
        name=member.name,
        shape=layout.shape,
        transform=layout.transform,
        read=partial(_srtm_windows, member, width),
        block=(_CELLS_A_WINDOW // width, width),
        project=placement.project,
        turn=placement.turn,
        scale_m=placement.height_unit_m,
    )


def _srtm_windows(
    member: SurroundingsFile, width: int, windows: list[Window]
) -> Generator[FloatArray | None]:
    """The heights in each window, in one pass from north to south. None marks a step of work."""
    row_bytes = width * _SRTM_CELL.itemsize
    position = windows[0][0].start * row_bytes if windows else 0

    with closing(member.chunks(offset=position)) as chunks:
        reader = ChunkReader(chunks)
        for rows, columns in windows:
            while position < rows.start * row_bytes:
                skipped_bytes = min(rows.start * row_bytes - position, _SKIP_BYTES)
                reader.read(skipped_bytes)
                position += skipped_bytes

            # The rows stay unread, since the next window shares the last of them.
            height = rows.stop - rows.start
            content = reader.peek(height * row_bytes)
            if len(content) < height * row_bytes:
                raise SkydopError(f"{member.name} is cut off, or is shorter than its archive says")
            heights = np.frombuffer(content, _SRTM_CELL).reshape(height, width)
            yield heights[:, columns].astype(np.float32)

        while member.packed and reader.read(_SKIP_BYTES):  # Its checksum is at the end.
            yield None


def _open_ascii_grid(member: SurroundingsFile, unit: str | None, _: ExitStack) -> Raster:
    first_text, _share = next(member.text_chunks())
    layout, void, header_length = tiles.ascii_header(first_text, member.name)
    width = layout.shape[1]
    placement = placement_of(member.name, layout, member.beside(".prj"), unit)

    def read(windows: list[Window]) -> Generator[FloatArray | None]:
        texts = (text for text, _ in member.text_chunks())
        after_header = next(texts)[header_length:]
        body = chain([after_header], texts)
        return tiles.ascii_windows(body, layout.shape, void, member.name, windows)

    return Raster(
        name=member.name,
        shape=layout.shape,
        transform=layout.transform,
        read=read,
        block=(max(_CELLS_A_WINDOW // width, 1), width),
        project=placement.project,
        turn=placement.turn,
        scale_m=placement.height_unit_m,
    )
