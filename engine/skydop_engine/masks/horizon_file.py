"""Reading a horizon file as its producer means it, or refusing it.

A producer is known by its signature. Failing that, each column's own heading gives its meaning and
unit. Failing that, only a plain table of two numbers is taken. Doubt ends in a refusal that names
the option which settles it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from skydop_engine.errors import SkydopError, require_type
from skydop_engine.masks.formats import legends, points
from skydop_engine.masks.formats.columns import Column, choose_columns
from skydop_engine.masks.formats.legends import Circle
from skydop_engine.masks.formats.options import HorizonOptions, Unit, options_from_keywords
from skydop_engine.masks.formats.producers import RecognisedTable, recognise
from skydop_engine.masks.formats.rows import COMPASS_DEG, TextRow
from skydop_engine.masks.formats.table import HorizonTable
from skydop_engine.masks.mask import Horizon, clockwise_width_deg
from skydop_engine.masks.skyline import AzimuthRange, HiddenSector, Point, of_sectors
from skydop_engine.packing.limits import UnpackLimits
from skydop_engine.packing.unpacker import read_single
from skydop_engine.text import decode

LIMIT_MB = 4
_MOST_FILES = 100
_OLD_EXCEL_SIGNATURE = b"\xd0\xcf\x11\xe0"
MOST_POINTS = 20_000
_MOST_LINES = 5 * MOST_POINTS  # This leaves room for comments and blank lines.
_MOST_SECTOR_WARNINGS = 3
_WHOLE_TURN_RAD = 2 * math.pi + 0.01  # With room for a value that was rounded up.


@dataclass(frozen=True)
class HorizonFile:
    """A horizon, and how its file was understood.

    `columns` are the one or two of azimuth, and then that of elevation. `readings_deg` has each
    row's true bearing and elevation; of a sector it has the first bearing. `gaps_deg` are the wide
    ranges of azimuth that have no reading.
    """

    horizon: Horizon
    producer: str | None
    columns: list[Column]
    circle: Circle
    shape: Literal["lines", "steps", "sectors"]
    readings_deg: list[Point]
    gaps_deg: list[AzimuthRange]
    warnings: list[str]


class _Drawn(NamedTuple):
    """A horizon, and how the readings were joined to make it."""

    horizon: Horizon
    shape: Literal["lines", "steps", "sectors"]
    gaps_deg: list[AzimuthRange]
    warnings: list[str]


def read_horizon(
    content: str | bytes,
    name: str = "the file",
    *,
    azimuth_zero_deg: float | None = None,
    clockwise: bool | None = None,
    columns: Sequence[int] | None = None,
    units: Sequence[str] | None = None,
    shape: Literal["lines", "steps"] | None = None,
    gap: Literal["join", "open"] | None = None,
) -> tuple[Horizon, list[str]]:
    """The horizon in a file's text or bytes, plain or packed, and warnings.

    The keywords settle what the file leaves in doubt, and a refusal names the one to give.
    `azimuth_zero_deg` is the true bearing of the file's azimuth 0, and `clockwise` the way that its
    azimuths grow. `columns` count from 1: azimuth and elevation, or a sector's two azimuths and
    its elevation. `units` are those of azimuth and elevation. `shape` says how points are joined,
    and `gap` what is drawn where there are none.
    """
    require_type("content", content, str | bytes | bytearray | memoryview, "a file's text or bytes")
    require_type("name", name, str, "a str")
    options = options_from_keywords(azimuth_zero_deg, clockwise, columns, units, shape, gap)

    stored = content.encode(errors="replace") if isinstance(content, str) else bytes(content)
    file = interpret_horizon(unpack_horizon(stored, name), name, options)
    return file.horizon, file.warnings


def unpack_horizon(stored: bytes, name: str) -> bytes:
    """The content of a file that may be packed, and must not be a spreadsheet."""
    content = read_single(stored, name, UnpackLimits(size_mb=LIMIT_MB, files=_MOST_FILES))
    if content.startswith(_OLD_EXCEL_SIGNATURE):
        raise SkydopError(f"{name} is a spreadsheet; save it as CSV")
    return content


def interpret_horizon(content: bytes, name: str, options: HorizonOptions) -> HorizonFile:
    """The horizon in an unpacked file, with all that was understood of it."""
    text = decode(content)
    if text.count("\n") > _MOST_LINES:
        raise SkydopError(
            f"{name} is too long for a horizon, which has at most {MOST_POINTS:,} points"
        )

    recognised = recognise(text, name, options)
    table = recognised.table
    columns, column_warnings = choose_columns(table, recognised.columns, options, name)
    *azimuth_columns, elevation_column = columns

    # Azimuths and bearings have one list for each column, since a sector has two.
    azimuths_deg = [column.azimuths_deg(table.rows, name, options) for column in azimuth_columns]
    elevations_deg = elevation_column.elevations_deg(table.rows, name, options)
    _refuse_doubtful_unit(columns[0], azimuths_deg[0], options, name)

    least_deg = min(min(column_deg) for column_deg in azimuths_deg)
    circle = _circle(recognised, columns[0], least_deg, options, name)
    bearings_deg = [_true_bearings_deg(column_deg, circle) for column_deg in azimuths_deg]
    readings_deg = list(zip(bearings_deg[0], elevations_deg, strict=True))

    if len(azimuth_columns) == 2:
        starts_deg, ends_deg = bearings_deg
        if not circle.clockwise:
            starts_deg, ends_deg = ends_deg, starts_deg
        drawn = _draw_sectors(table.rows, starts_deg, ends_deg, elevations_deg, name)
    else:
        drawn = _draw_points(readings_deg, recognised, options, name)

    magnetic_warnings = _magnetic_warnings(table, columns[0], options, name)
    return HorizonFile(
        horizon=drawn.horizon,
        producer=recognised.producer,
        columns=columns,
        circle=circle,
        shape=drawn.shape,
        readings_deg=[_within_circle(reading_deg) for reading_deg in readings_deg],
        gaps_deg=drawn.gaps_deg,
        warnings=recognised.warnings + column_warnings + magnetic_warnings + drawn.warnings,
    )


def _true_bearings_deg(azimuths_deg: list[float], circle: Circle) -> list[float]:
    return [round(circle.bearing_deg(azimuth_deg), 9) for azimuth_deg in azimuths_deg]


def _within_circle(reading_deg: Point) -> Point:
    """A reading with its bearing from 0 to 360, both included."""
    bearing_deg, elevation_deg = reading_deg
    if bearing_deg == 360:
        return reading_deg
    return bearing_deg % 360, elevation_deg


def _refuse_doubtful_unit(
    column: Column, azimuths_deg: list[float], options: HorizonOptions, name: str
) -> None:
    """Refuse azimuths that are in per cent, or that have no stated unit and may be radians."""
    spelling = options.spelling
    if column.unit is Unit.PERCENT:
        raise SkydopError(
            f"{name}: an azimuth cannot be in per cent; give {spelling.setting('units', 'AZ,EL')}"
        )

    unstated = options.units is None and column.heading.unit is None
    could_be_radians = max(map(abs, azimuths_deg)) <= _WHOLE_TURN_RAD
    if unstated and could_be_radians and len(set(azimuths_deg)) > 2:
        raise SkydopError(
            f"{name} has no azimuth beyond 2π; give {spelling.setting('units', ('rad', 'rad'))} "
            f"if it is in radians, or else {spelling.literal(('deg', 'deg'))}"
        )


def _circle(
    recognised: RecognisedTable,
    column: Column,
    least_deg: float,
    options: HorizonOptions,
    name: str,
) -> Circle:
    """How the azimuths in a column count. `least_deg` is the lowest azimuth in the file."""
    table = recognised.table
    stated = recognised.circles or legends.stated_circles(column.heading.text, table.prose)
    zero_at_north = options.spelling.setting("azimuth_zero_deg", "north")

    if least_deg < 0 and options.zero_deg is None and not legends.says_where_zero_is(stated):
        raise SkydopError(
            f"{name} has negative azimuths and does not say where 0 is; give {zero_at_north} "
            f"or {options.spelling.literal('south')} (solar tools count from south)"
        )
    circle = legends.settled_circle(stated, options, name)

    counts_like_compass = circle.clockwise and not 45 < circle.zero_deg < 315
    if not counts_like_compass:
        for row in table.rows:
            if row.cell(column.index).upper() in COMPASS_DEG:
                raise SkydopError(
                    f"{name}, {row.place}: a compass point among azimuths that do not count "
                    f"clockwise from north; give {zero_at_north}, or write it as a number"
                )
    return circle


def _magnetic_warnings(
    table: HorizonTable, column: Column, options: HorizonOptions, name: str
) -> list[str]:
    """A warning if the azimuths are magnetic, and no declination is given as their zero."""
    if column.heading.magnetic:
        magnetic = True
    elif "true" in column.heading.text.lower():
        magnetic = False
    else:
        magnetic = legends.says_magnetic(table.prose)

    # A zero at south says how the file counts, and is no declination.
    has_declination = options.zero_deg not in (None, 180)
    if not magnetic or has_declination:
        return []
    return [
        f"{name} has magnetic azimuths, which are taken as true; give the declination, east "
        f"positive, as in {options.spelling.setting('azimuth_zero_deg', 5.5)}"
    ]


def _draw_points(
    readings_deg: list[Point], recognised: RecognisedTable, options: HorizonOptions, name: str
) -> _Drawn:
    """Join readings by steps or by straight lines."""
    points_deg, order_warnings = points.in_order(readings_deg, name)

    shape = options.shape or recognised.shape
    if shape == "steps":
        bearings_deg = [bearing_deg for bearing_deg, _ in readings_deg]
        all_round = max(bearings_deg) - min(bearings_deg) >= 360
        wrap = all_round or options.gap == "join"
        horizon, warnings = points.as_steps(points_deg, name, wrap=wrap)
        return _Drawn(horizon, shape, [], order_warnings + warnings)

    gaps_deg = [] if recognised.only_corners else points.gaps_deg(points_deg)
    horizon, warnings = points.as_lines(points_deg, gaps_deg, options, name)
    return _Drawn(horizon, shape, gaps_deg, order_warnings + warnings)


def _draw_sectors(
    rows: list[TextRow],
    starts_deg: list[float],
    ends_deg: list[float],
    tops_deg: list[float],
    name: str,
) -> _Drawn:
    """Make each row a sector that runs clockwise from its start to its end."""
    sectors = []
    warnings = []
    for row, start_deg, end_deg, top_deg in zip(rows, starts_deg, ends_deg, tops_deg, strict=True):
        if start_deg == end_deg:
            raise SkydopError(f"{name}, {row.place}: a sector's two azimuths must differ")
        width_deg = clockwise_width_deg(start_deg, end_deg)
        sectors.append(HiddenSector(start_deg, width_deg, top_deg))
        if end_deg < start_deg and width_deg > 180:
            warnings.append(
                f"{name}, {row.place}: this sector goes the long way round, {width_deg:g}°; "
                "swap its azimuths if it should not"
            )
    return _Drawn(of_sectors(sectors), "sectors", [], warnings[:_MOST_SECTOR_WARNINGS])
