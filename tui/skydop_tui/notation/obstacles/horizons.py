"""Parsing of the options for reading a horizon file, and a summary of how one was read."""

from collections.abc import Mapping
from typing import Literal

from skydop_engine.errors import SkydopError, require_between
from skydop_engine.masks.formats.columns import Column
from skydop_engine.masks.formats.options import AZIMUTH_UNITS, HorizonOptions, Unit
from skydop_engine.masks.horizon_file import HorizonFile
from skydop_engine.wording import counted
from skydop_tui.notation.numbers import is_number, parse_number, parse_numbers
from skydop_tui.notation.text import folded, quoted

_ZEROS_DEG = {"north": 0.0, "east": 90.0, "south": 180.0, "west": 270.0}
_TURNS = {"clockwise": True, "anticlockwise": False}
_SHAPES: dict[str, Literal["lines", "steps"]] = {"lines": "lines", "steps": "steps"}
_GAPS: dict[str, Literal["join", "open"]] = {"join": "join", "open": "open"}
_AZIMUTH_UNITS = {unit.value: unit for unit in AZIMUTH_UNITS}
_ELEVATION_UNITS = {unit.value: unit for unit in Unit}
_MAX_HEADING_LENGTH = 20


def parse_horizon_options(
    zero: str | None,
    turn: str | None,
    columns: str | None,
    units: str | None,
    shape: str | None,
    gap: str | None,
) -> HorizonOptions:
    """How to read a horizon file, from the flags or the import dialog. Words may be abbreviated."""
    return HorizonOptions(
        zero_deg=_parse_zero_deg(zero) if zero else None,
        clockwise=_parse_word(turn, _TURNS, "--azimuth-turn") if turn else None,
        columns=_parse_columns(columns) if columns else None,
        units=_parse_units(units) if units else None,
        shape=_parse_word(shape, _SHAPES, "--mask-shape") if shape else None,
        gap=_parse_word(gap, _GAPS, "--mask-gap") if gap else None,
    )


def _parse_word[T](typed: str, choices: Mapping[str, T], flag: str, also: str = "") -> T:
    """The value of the one word that starts as typed. `also` says what else the flag takes."""
    matches = [value for word, value in choices.items() if word.startswith(folded(typed))]
    if len(matches) != 1:
        raise SkydopError(f"{flag} takes {' or '.join(choices)}{also}, not {quoted(typed)}")
    return matches[0]


def _parse_zero_deg(typed: str) -> float:
    if not is_number(typed):
        return _parse_word(typed, _ZEROS_DEG, "--azimuth-zero", also=", or degrees")
    zero_deg = parse_number(typed, "--azimuth-zero")
    require_between("--azimuth-zero", zero_deg, -360, 360, " degrees")
    return zero_deg


def _parse_columns(typed: str) -> tuple[int, ...]:
    columns = parse_numbers(typed, (2, 3), "--mask-columns, as in 2,1")
    are_distinct = len(set(columns)) == len(columns)
    count_from_one = all(column.is_integer() and column >= 1 for column in columns)
    if not (are_distinct and count_from_one):
        raise SkydopError(
            "--mask-columns takes two different whole numbers from 1, as in 2,1, "
            "or three for sectors"
        )
    return tuple(map(int, columns))


def _parse_units(typed: str) -> tuple[Unit, Unit]:
    words = typed.replace("%", "percent").replace(",", " ").split()
    if len(words) != 2:
        raise SkydopError("--mask-units takes the units of azimuth and elevation, as in deg,rad")
    azimuth_unit = _parse_word(words[0], _AZIMUTH_UNITS, "--mask-units")
    elevation_unit = _parse_word(words[1], _ELEVATION_UNITS, "--mask-units")
    return azimuth_unit, elevation_unit


def describe_horizon_file(file: HorizonFile) -> list[str]:
    """What was understood of a file, one fact to a line."""
    *azimuth_columns, elevation_column = file.columns
    azimuths = " to ".join(map(_format_column, azimuth_columns))
    zero = _format_zero(file.circle.zero_deg)
    turn = "clockwise" if file.circle.clockwise else "anticlockwise"

    top_azimuth_deg, top_deg = max(file.readings_deg, key=lambda point: point[1])
    lowest_deg = min(elevation_deg for _, elevation_deg in file.readings_deg)
    highest = f"Highest: {top_deg:.3g}° at az {top_azimuth_deg:.4g}°"
    if file.gaps_deg:
        gaps = [f"{start_deg:.4g}° to {end_deg:.4g}°" for start_deg, end_deg in file.gaps_deg]
        highest += f". Gap: {', '.join(gaps)}"

    return [
        f"Format: {file.producer or 'a table'}",
        f"Azimuth: {azimuths}; 0 at {zero}, {turn}",
        f"Elevation: {_format_column(elevation_column)}",
        f"{_format_points(file)}, el {lowest_deg:.3g}° to {top_deg:.3g}°",
        highest,
    ]


def _format_zero(zero_deg: float) -> str:
    for name, bearing_deg in _ZEROS_DEG.items():
        if bearing_deg == zero_deg:
            return name
    return f"{zero_deg:g}°"


def _format_points(file: HorizonFile) -> str:
    """How many sectors a file has, or how many points and over which azimuths."""
    azimuths_deg = [azimuth_deg for azimuth_deg, _ in file.readings_deg]
    if file.shape == "sectors":
        return counted(len(azimuths_deg), "sector")
    points = counted(len(azimuths_deg), "point")
    return f"{points} as {file.shape}, az {min(azimuths_deg):.4g}° to {max(azimuths_deg):.4g}°"


def _format_column(column: Column) -> str:
    """A column's number, heading and unit, as in "column 2 'alt' in deg"."""
    text = f"column {column.index + 1}"

    heading = column.heading.text.partition("(")[0].strip()  # Without a unit in brackets.
    if heading:
        text += f" {quoted(heading[:_MAX_HEADING_LENGTH])}"

    unit = Unit.DEG if column.unit is Unit.ZENITH else column.unit
    text += f" in {unit}"
    if column.from_zenith:
        text += " from the zenith"
    return text
