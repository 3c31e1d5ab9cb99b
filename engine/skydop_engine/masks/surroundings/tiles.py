"""The formats that need no library: SRTM tiles, and ESRI ASCII grids."""

import math
import re
import warnings
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.errors import SkydopError
from skydop_engine.masks.surroundings.raster import Window

_CORNER = re.compile(r"(?i)(?<![a-z])([ns])([0-9]{2})_?([ew])([0-9]{3})(?![0-9])")
_HEADER_LINE = re.compile(
    r"(?i)\s*(n(?:cols|rows)|[xy]ll(?:corner|cent(?:er|re))|cellsize|d[xy]|nodata(?:_value)?)"
    r"[ \t]+(\S+)[ \t]*(?=\n)"
)


class Layout(NamedTuple):
    """A grid's rows and columns, and its `transform` as a `Raster` has it."""

    shape: tuple[int, int]
    transform: tuple[float, ...]


def tile_corner_deg(name: str) -> tuple[int, int] | None:
    """The latitude and longitude of a tile's south-west corner, from a name like N43E007."""
    corners = {
        (int(north) * (-1 if ns in "sS" else 1), int(east) * (-1 if ew in "wW" else 1))
        for ns, north, ew, east in _CORNER.findall(name)
    }
    corner = corners.pop() if len(corners) == 1 else None
    return corner if corner and -90 <= corner[0] < 90 and abs(corner[1]) <= 180 else None


def tile_shape(size_bytes: int) -> tuple[int, int] | None:
    """The rows and columns of an SRTM tile of this size. Its outer ones lie on whole degrees."""
    side = math.isqrt(size_bytes // 2)
    if size_bytes == 2 * side**2 and side > 10 and 7200 % (side - 1) == 0:
        return side, side
    return (3601, 1801) if size_bytes == 2 * 3601 * 1801 else None  # As cut beyond 50°.


def tile_layout(corner_deg: tuple[int, int] | None, size_bytes: int, name: str) -> Layout:
    if corner_deg is None:
        raise SkydopError(
            f"{name} is an SRTM tile, which has its position only in its name; give it back the "
            "name of its south-west corner, such as N43E007.hgt"
        )
    if not (shape := tile_shape(size_bytes)):
        raise SkydopError(
            f"{name} is cut off, or is not an SRTM tile: those have 2,884,802 or 25,934,402 bytes"
        )
    south_deg, west_deg = corner_deg
    return Layout(shape, (1 / (shape[1] - 1), 0, west_deg, 0, -1 / (shape[0] - 1), south_deg + 1))


def is_ascii_grid(start: str) -> bool:
    return bool(_HEADER_LINE.match(start))


def ascii_header(start: str, name: str) -> tuple[Layout, float, int]:
    """An ESRI ASCII grid's layout, its mark for a void, and the length of its header."""
    values, at = {}, 0
    while line := _HEADER_LINE.match(start, at):
        key = line[1].lower().replace("centre", "center").removesuffix("_value")
        try:
            values[key], at = float(line[2].replace(",", ".")), line.end()
        except ValueError:
            raise SkydopError(f"{name}: {line[1]} must be a number, not {line[2]!r:.30}") from None

    if "." in start[:at] and (mixed := re.search(r"\s([0-9]{1,2},[0-9]{3})\s", start[at:])):
        raise SkydopError(
            f"{name} has decimal points in its header, so the comma in {mixed[1]} may mark "
            "thousands; save its heights without commas"
        )

    def given(*keys: str) -> float:
        for key in keys:
            if key in values:
                return values[key]
        raise SkydopError(f"{name} is an ESRI ASCII grid whose header lacks {keys[0]}")

    rows, columns = given("nrows"), given("ncols")
    dx, dy = given("cellsize", "dx"), given("cellsize", "dy")
    if not all(count.is_integer() and 0 < count < 1e7 for count in (rows, columns)):
        raise SkydopError(f"{name} cannot have {rows:g} rows of {columns:g} columns")
    if not (0 < dx < math.inf and 0 < dy < math.inf):
        raise SkydopError(f"{name}: the size of a cell must be more than 0")
    west = given("xllcorner", "xllcenter") + dx / 2 * ("xllcorner" in values)
    south = given("yllcorner", "yllcenter") + dy / 2 * ("yllcorner" in values)
    layout = Layout((int(rows), int(columns)), (dx, 0, west, 0, -dy, south + dy * (rows - 1)))
    return layout, values.get("nodata", math.nan), at


def could_be_degrees(layout: Layout) -> bool:
    """Whether a grid that names no coordinate system makes sense only in degrees."""
    a, b, c, d, e, f = layout.transform
    if not all(abs(step) < 0.2 for step in (a, b, d, e)):
        return False
    rows, columns = np.meshgrid([0, layout.shape[0] - 1], [0, layout.shape[1] - 1])
    x, y = a * columns + b * rows + c, d * columns + e * rows + f
    return bool(np.abs(y).max() < 90.1 and np.abs(x).max() < 360.1)


def ascii_windows(
    pieces: Iterator[str], shape: tuple[int, int], void: float, name: str, windows: list[Window]
) -> Generator[FloatArray | None, None, None]:
    """Read windows from the text after the header, however its lines are wrapped.

    Values outside them are only counted. A wrong count would shift every row, so it is refused.
    """
    width, waiting = shape[1], windows[::-1]
    held: list[FloatArray] = []  # The values from `first` up to `count`.
    first = count = 0
    for piece in _whole_words(pieces, name):
        yield None
        if not waiting or count + len(piece) / 2 + 1 < waiting[-1][0].start * width:
            filled = np.frombuffer(f" {piece}".encode(), np.uint8) > 32
            first = count = count + int(np.count_nonzero(filled[1:] > filled[:-1]))
            held = []
            continue
        held.append(_numbers(piece, void, name))
        count += len(held[-1])
        while waiting and waiting[-1][0].stop * width <= count:
            rows, columns = waiting.pop()
            held, first = [np.concatenate(held)[rows.start * width - first :]], rows.start * width
            yield held[0][: rows.stop * width - first].reshape(-1, width)[:, columns].copy()
    if count != shape[0] * width:
        raise SkydopError(
            f"{name} has {count:,} values, but its header announces {shape[0]:,} rows of "
            f"{width:,}; it is cut off or damaged"
        )


def _whole_words(pieces: Iterator[str], name: str) -> Iterator[str]:
    rest = ""
    for piece in pieces:
        text = rest + piece
        end = max(map(text.rfind, " \t\n")) + 1
        if len(rest := text[end:]) > 1000:
            raise SkydopError(f"{name} must have spaces between its heights")
        yield text[:end]
    yield rest.rstrip("\x1a")


def _numbers(text: str, void: float, name: str) -> FloatArray:
    if not text.strip():
        return np.empty(0, np.float32)
    # Integers parse several times as fast, but a sign without digits would then pass for 0.
    whole = not any(mark in text for mark in ".,eEnN+") and not re.search(r"-(?![0-9])", text)
    try:
        with warnings.catch_warnings(action="error"):  # Older numpy only warns, and stops short.
            values = np.fromstring(text.replace(",", "."), np.int64 if whole else float, sep=" ")
    except (ValueError, DeprecationWarning):
        number = re.compile(r"(?i)[-+]?(([0-9]+[.,]?[0-9]*|[.,][0-9]+)(e[-+]?[0-9]+)?|nan|inf)")
        word = next((word for word in text.split() if not number.fullmatch(word)), text)
        raise SkydopError(f"{name} has {word!r:.30} where a height should be") from None
    return np.where((values == void) | (np.abs(values) > 1e30), np.nan, values).astype(np.float32)
