"""The programs that are known by their signature, and what each means by its file."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

from skydop_engine.errors import SkydopError
from skydop_engine.masks.formats.headings import headings_of
from skydop_engine.masks.formats.legends import FROM_EAST, FROM_NORTH, FROM_SOUTH, Circle
from skydop_engine.masks.formats.reading import Reading
from skydop_engine.masks.formats.rows import Row, number, split_rows
from skydop_engine.masks.formats.table import Table, find_table

_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*[-0-9\[{\]])')
_FEWEST_IN_A_LINE, _FEWEST_IN_A_COLUMN = 4, 8


@dataclass(frozen=True)
class Source:
    """A file's table, and what its signature settles. `columns` count from 0.

    `circles` are the ways in which its producer counts azimuth. If `corners`, it writes only the
    corners of a whole skyline, so a wide step is no gap.
    """

    table: Table
    producer: str | None = None
    columns: tuple[int, ...] | None = None
    circles: frozenset[Circle] | None = None
    steps: bool = False
    corners: bool = False
    warnings: list[str] = field(default_factory=list)


def recognise(text: str, name: str, reading: Reading) -> Source:
    if _JSON.match(text):
        return _from_json(text, name, reading)
    rows, warnings = split_rows(text, name)
    if heights := _heights_alone(rows, name, reading):
        return heights
    if re.search(r"(?im)^\s*BEGIN AzElMask", text):
        return _stk(rows, text, name)
    table, left_out = find_table(rows, name)
    source = _by_headings(table, name, reading)
    above = rows[: next(at for at, row in enumerate(rows) if row.place == table.rows[0].place)]
    if any(row.written.lstrip().startswith("%") for row in above):
        source = replace(source, producer="RTKLIB", steps=True)
    return replace(source, warnings=warnings + left_out)


def _by_headings(table: Table, name: str, reading: Reading) -> Source:
    names = [heading.text for heading in table.headings]
    if {"A", "H_hor"} <= set(names):
        columns = names.index("A"), names.index("H_hor")
        return Source(table, "PVGIS", columns, frozenset([FROM_SOUTH]))
    if names == ["horizon_azimuth", "horizon_elevation"]:
        return Source(table, "pvlib", (0, 1), frozenset([FROM_NORTH]))
    if names == ["azimuth_deg", "elevation_deg"]:
        ends = table.rows[0].cell(0), table.rows[-1].cell(0)
        if list(map(number, ends)) == [0, 360]:
            return Source(table, "skydop", (0, 1), corners=True)
    if names[:2] == ["azimuth", "horizon_height"]:
        in_degrees = any(abs(number(row.cell(1)) or 0) > 1.571 for row in table.rows)  # Over π/2.
        if reading.zero_deg is None or not (reading.units or in_degrees):
            raise SkydopError(
                f"{name} looks like GRASS r.horizon's, which does not record its options; give "
                "--azimuth-zero east (north if it had -c) and --mask-units deg,rad (deg,deg if "
                "it had -d)"
            )
        return Source(table, "GRASS r.horizon", (0, 1), frozenset([FROM_EAST, FROM_NORTH]))
    highest = [at for at, text in enumerate(names) if text.startswith("Maximum Elevation")]
    if highest and names[0].startswith("Compass Heading"):
        return Source(table, "Solmetric SunEye", (0, highest[0]))
    return Source(table)


def _stk(rows: list[Row], text: str, name: str) -> Source:
    keyword = re.compile(r"(?i)\s*(stk\.v|begin|end|NumberOfPoints)")
    table, warnings = find_table([row for row in rows if not keyword.match(row.written)], name)
    count = re.search(r"(?i)NumberOfPoints\s+([0-9]{1,9})", text)
    if count and int(count[1]) != len(table.rows):
        warnings.append(f"{name} announces {count[1]} points, but has {len(table.rows)}")
    return Source(table, "STK", corners=True, warnings=warnings)


def _heights_alone(rows: list[Row], name: str, reading: Reading) -> Source | None:
    """Read a file that has only elevations, on one line or in one column; None for any other."""
    lines = [row for row in rows if not row.comment]
    cells = [(row, cell) for row in lines for cell in row.cells if cell]
    in_a_line = len(lines) == 1 and len(cells) >= _FEWEST_IN_A_LINE
    in_a_column = len(cells) == len(lines) >= _FEWEST_IN_A_COLUMN
    if not (in_a_line or in_a_column) or any(number(cell) is None for _, cell in cells):
        return None
    if in_a_line and "" in "\n".join(lines[0].cells).rstrip("\n").split("\n"):
        raise SkydopError(f"{name}, {lines[0].place}: one of the elevations is missing")
    prose = [row.written for row in rows if row.comment]
    heights = [Row(row.place, cell, [cell]) for row, cell in cells]
    if in_a_column and number(cells[0][1]) in (360, len(cells) - 1):
        if number(cells[0][1]) != len(cells) - 1:
            raise SkydopError(f"{name} announces 360 elevations, but has {len(cells) - 1}")
        if len(cells) == 361:
            return _equally_spaced(heights[1:], prose, name, reading, "TheSkyX")
        raise SkydopError(f"{name}: is the first number a count? Put an azimuth on each row")
    producer = "ACP" if in_a_line and len(cells) == 180 and lines[0].mark == " " else None
    return _equally_spaced(heights, prose, name, reading, producer)


def _equally_spaced(
    heights: list[Row], prose: list[str], name: str, reading: Reading, producer: str | None = None
) -> Source:
    """Give elevations their azimuths, which go round the circle in equal steps from 0."""
    count, values = len(heights), [number(row.cells[0]) or 0.0 for row in heights]
    if reading.columns or (reading.units and reading.units[0] != "deg"):
        raise SkydopError(
            f"{name} has elevations alone, so it takes neither --mask-columns nor a unit of azimuth"
        )
    in_pairs = count >= 8 and all(a < b for a, b in pairwise(values[::2]))
    closed = values[0] == values[-1] and 360 % count > 0 and 720 % (count - 1) == 0
    if in_pairs or closed or max(values) > 100:
        raise SkydopError(
            f"{name} has a list of numbers that may not be elevations at equal steps from north; "
            "write each azimuth and its elevation on a row of their own"
        )
    rows = [
        replace(row, cells=[f"{360 * at / count}", *row.cells]) for at, row in enumerate(heights)
    ]
    warnings = []
    if producer is None and reading.zero_deg is None:
        warnings.append(
            f"{name} has no azimuths, so its {count} numbers are taken as elevations "
            f"{360 / count:.4g}° apart, as PVGIS takes them; --azimuth-zero north confirms it"
        )
    producer = producer or "elevations alone, as for PVGIS"
    return Source(Table(rows, [], prose), producer, (0, 1), warnings=warnings)


def _from_json(text: str, name: str, reading: Reading) -> Source:
    try:
        items = _json_readings(json.loads(text, parse_int=float))
        return _from_items(items, name, reading)
    except json.JSONDecodeError as error:
        raise SkydopError(f"{name}, line {error.lineno}: broken JSON ({error.msg})") from None
    except RecursionError:
        raise SkydopError(f"{name} is JSON, but holds no list of readings") from None


def _json_readings(document: object) -> list[object]:
    """The list of readings: the whole document, its only member, or PVGIS's wherever it is."""
    for items in _lists(document):
        if items and isinstance(items[0], dict) and "H_hor" in items[0]:
            return items
    if isinstance(document, dict) and len(document) == 1:
        (document,) = document.values()
    return document if isinstance(document, list) else []


def _lists(value: object) -> Iterator[list[object]]:
    if isinstance(value, list):
        yield value
    elif isinstance(value, dict):
        for member in value.values():
            yield from _lists(member)


def _from_items(items: list[object], name: str, reading: Reading) -> Source:
    if not items:
        raise SkydopError(f"{name} is JSON, but holds no list of readings")
    keys = list(items[0]) if isinstance(items[0], dict) else []
    rows = []
    for at, item in enumerate(items, 1):
        values = [item.get(key) for key in keys] if isinstance(item, dict) else item
        cells = list(map(str, values if isinstance(values, list) else [values]))
        rows.append(Row(f"item {at}", json.dumps(item), cells))
        if type(item) is not type(items[0]) or len(cells) != len(rows[0].cells) or not cells:
            raise rows[-1].unreadable(name)
    table = Table(rows, headings_of(keys), [])
    if keys:
        return _by_headings(table, name, reading)
    if len(rows[0].cells) == 1 and len(rows) >= _FEWEST_IN_A_LINE:
        return _equally_spaced(rows, [], name, reading)
    if len(rows[0].cells) != 2 or reading.columns:
        return Source(table)
    passes_90 = [any(abs(number(row.cells[at]) or 0) > 90 for row in rows) for at in (0, 1)]
    if name.lower().endswith(".hpts") or passes_90 == [False, True]:
        return Source(table, "MountWizzard", (1, 0))
    if not any(passes_90):
        raise SkydopError(
            f"{name} does not say which of each pair is the azimuth; give --mask-columns 1,2, "
            "or 2,1 for MountWizzard's"
        )
    return Source(table)
