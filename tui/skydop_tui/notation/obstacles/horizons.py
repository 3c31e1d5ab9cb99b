"""How a horizon file is to be read, as people type it, and how it was read, in words."""

from collections.abc import Mapping
from typing import Literal, TypeVar

from skydop_engine.errors import SkydopError, require_between
from skydop_engine.masks.formats.columns import Column
from skydop_engine.masks.formats.reading import Reading, Unit
from skydop_engine.masks.horizon_file import HorizonFile
from skydop_tui.notation.numbers import is_number, parse_number, parse_numbers
from skydop_tui.notation.text import counted, folded, quoted

T = TypeVar("T")

_ZEROS_DEG = {"north": 0.0, "east": 90.0, "south": 180.0, "west": 270.0}
_TURNS = {"clockwise": True, "anticlockwise": False}
_SHAPES: dict[str, Literal["lines", "steps"]] = {"lines": "lines", "steps": "steps"}
_GAPS: dict[str, Literal["join", "open"]] = {"join": "join", "open": "open"}
_AZIMUTH_UNITS = Unit.DEG, Unit.RAD, Unit.GON, Unit.MIL


def parse_reading(
    zero: str | None,
    turn: str | None,
    columns: str | None,
    units: str | None,
    shape: str | None,
    gap: str | None,
) -> Reading:
    """The answers of the flags or of the import dialog. A word may be cut short."""
    return Reading(
        _parse_zero_deg(zero) if zero else None,
        _chosen(turn, _TURNS, "--azimuth-turn") if turn else None,
        _parse_columns(columns) if columns else None,
        _parse_units(units) if units else None,
        _chosen(shape, _SHAPES, "--mask-shape") if shape else None,
        _chosen(gap, _GAPS, "--mask-gap") if gap else None,
    )


def describe_horizon_file(file: HorizonFile) -> list[str]:
    """What was understood of a file, one fact to a line."""
    *across, up = file.columns
    zero_deg, elevations_deg = file.circle.zero_deg, [el for _, el in file.readings_deg]
    zero = next((name for name, deg in _ZEROS_DEG.items() if deg == zero_deg), f"{zero_deg:g}°")
    top_at_deg, top_deg = max(file.readings_deg, key=lambda point: point[1])
    azimuths_deg = [az for az, _ in file.readings_deg]
    count = counted(len(azimuths_deg), "sector" if file.shape == "sectors" else "point")
    if file.shape != "sectors":
        count += f" as {file.shape}, az {min(azimuths_deg):.4g}° to {max(azimuths_deg):.4g}°"
    gaps = ", ".join(f"{start:.4g}° to {end:.4g}°" for start, end in file.gaps_deg)
    return [
        f"Format: {file.producer or 'a table'}",
        f"Azimuth: {' to '.join(map(_format_column, across))}; "
        f"0 at {zero}, {'clockwise' if file.circle.clockwise else 'anticlockwise'}",
        f"Elevation: {_format_column(up)}",
        f"{count}, el {min(elevations_deg):.3g}° to {top_deg:.3g}°",
        f"Highest: {top_deg:.3g}° at az {top_at_deg:.4g}°" + (f". Gap: {gaps}" if gaps else ""),
    ]


def _format_column(column: Column) -> str:
    heading = column.heading.text.partition("(")[0].strip()[:20]
    unit = Unit.DEG if column.unit is Unit.ZENITH else column.unit
    name = f"column {column.index + 1} {quoted(heading) if heading else ''}".strip()
    return f"{name} in {unit}{' from the zenith' if column.from_zenith else ''}"


def _chosen(typed: str, choices: Mapping[str, T], flag: str, also: str = "") -> T:
    matches = [value for word, value in choices.items() if word.startswith(folded(typed))]
    if len(matches) != 1:
        raise SkydopError(f"{flag} takes {' or '.join(choices)}{also}, not {quoted(typed)}")
    return matches[0]


def _parse_zero_deg(typed: str) -> float:
    if not is_number(typed):
        return _chosen(typed, _ZEROS_DEG, "--azimuth-zero", ", or degrees")
    zero_deg = parse_number(typed, "--azimuth-zero")
    require_between("--azimuth-zero", zero_deg, -360, 360, " degrees")
    return zero_deg


def _parse_columns(typed: str) -> tuple[int, ...]:
    columns = parse_numbers(typed, (2, 3), "--mask-columns, as in 2,1")
    if len(set(columns)) < len(columns) or not all(n.is_integer() and n >= 1 for n in columns):
        raise SkydopError(
            "--mask-columns takes two different whole numbers from 1, as in 2,1, "
            "or three for sectors"
        )
    return tuple(map(int, columns))


def _parse_units(typed: str) -> tuple[Unit, Unit]:
    words = typed.replace("%", "percent").replace(",", " ").split()
    if len(words) != 2:
        raise SkydopError("--mask-units takes the units of azimuth and elevation, as in deg,rad")
    across = _chosen(words[0], {unit.value: unit for unit in _AZIMUTH_UNITS}, "--mask-units")
    return across, _chosen(words[1], {unit.value: unit for unit in Unit}, "--mask-units")
