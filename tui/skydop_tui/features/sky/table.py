"""The satellite table: those in use, highest first, then the masked, then those yet to rise."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from skydop_engine.arrays import FloatArray
from skydop_engine.orbits.satellite import SYSTEMS, Satellite
from skydop_engine.sky.passes import PassTrack
from skydop_engine.sky.scene import Scene
from skydop_engine.sky.snapshot import Sighting, Sky, Status, status_when_hidden
from skydop_tui.canvas.grid import Box, Grid, Hotspot, StyledText, first_fitting, padded, shortened
from skydop_tui.canvas.layout import window_of
from skydop_tui.canvas.symbols import MARKERS, satellite_role, system_role
from skydop_tui.kit.state.chrome import draw_title
from skydop_tui.kit.state.frame import Frame
from skydop_tui.notation.numbers import format_azimuth
from skydop_tui.notation.reasons import format_without
from skydop_tui.notation.selections import SYSTEM_NAMES
from skydop_tui.notation.times import Calendar

_LEVEL_DEG_S = 2e-5  # Slower than 0.07° an hour counts as standing still.
_LEAST_BAR_COLUMNS = 10
_LEAST_NAME_COLUMNS = 14
_STATUS_HEADINGS = (
    "  PDOP if lost",
    "PDOP if lost",
    "  if lost",
)  # The last is as wide as a status.


class SatelliteRow(NamedTuple):
    """A table row. `crossing_s` is the next rise or set: infinite if never, NaN if unknown."""

    satellite: Satellite
    status: Status
    sighting: Sighting | None
    crossing_s: float


class _TableLayout(NamedTuple):
    """Where the table's columns start, and which of them fit."""

    id_width: int
    angles_width: int
    has_sets: bool
    status_end: int
    status_heading: str
    """Of the column with the PDOP if a satellite is lost. It is empty if that does not fit."""
    last_x: int
    last_width: int
    """Of the last column, which has names or else bars of elevation. It is 0 if neither fits."""
    has_names: bool


def is_filtered_out(scene: Scene, satellite: Satellite, status: Status) -> bool:
    """Whether to leave out a satellite that the selection does not admit, such as one of SBAS.

    One that the user excluded by its id stays, so that it can be included again.
    """
    selection = scene.selection
    unwanted = status is Status.EXCLUDED or not selection.admits(satellite)
    return unwanted and satellite.id not in selection.exclude


def table_rows(scene: Scene, sky: Sky, crossings_s: FloatArray | None) -> list[SatelliteRow]:
    """The table's rows, in order. Without `crossings_s`, only satellites that are up are listed."""
    if crossings_s is None:
        rows = [SatelliteRow(seen.satellite, seen.status, seen, math.nan) for seen in sky.sightings]
    else:
        sightings = {sighting.index: sighting for sighting in sky.sightings}
        rows = []
        for index, crossing_s in enumerate(crossings_s.tolist()):
            satellite = scene.orbits.satellites[index]
            sighting = sightings.get(index)
            status = sighting.status if sighting else status_when_hidden(scene, satellite)
            rows.append(SatelliteRow(satellite, status, sighting, crossing_s))
    wanted = [row for row in rows if not is_filtered_out(scene, row.satellite, row.status)]
    return sorted(wanted, key=_order)


def _order(row: SatelliteRow) -> tuple[int, float]:
    """The sort key of a row: its group, and then its elevation or its time of rising."""
    if row.sighting is None:
        return (3, 0) if math.isnan(row.crossing_s) else (2, row.crossing_s)
    # An excluded satellite keeps its place, so that the selection stays on it.
    group = 1 if row.status in (Status.MASKED, Status.UNHEALTHY) else 0
    # Rounding keeps those of equal elevation from changing places by chance.
    return group, -round(row.sighting.elevation_deg, 6)


def draw_table_title(frame: Frame, width: int, count: str) -> Grid:
    """The border above a table of satellites, with a count and the keys that act on its rows."""
    if frame.options.selected is not None:  # The name gives way, so that the key keeps its word.
        return draw_title(frame, width, [[(count, "text")]], [("exclude", "exclude")])
    titles = [[("Satellites", "heading"), (f" {count}", "text")], [(count, "text")]]
    return draw_title(frame, width, titles, [("select_previous select_next", "select")])


def draw_table(
    rows: list[SatelliteRow],
    pdop_without: Mapping[str, float | None],
    size: tuple[int, int],
    frame: Frame,
    system_counts: Sequence[Sequence[StyledText]],
) -> Grid:
    """Draw the rows. One in use shows the PDOP without it, and any other its status.

    If there is room, the last line ends with the first wording of `system_counts` that fits.
    """
    grid = Grid(*size)
    layout = _layout(rows, grid.width)
    _draw_headings(grid, layout)

    selected = frame.options.selected
    cursor = next((index for index, row in enumerate(rows) if row.satellite.id == selected), 0)
    up = sum(row.sighting is not None for row in rows)
    room = grid.height - 1
    if system_counts and up < room:
        room -= 1
    shown, footnote = window_of(len(rows), up, room, cursor)
    for y, row in enumerate(rows[shown], 1):
        x = grid.write_spans(0, y, [_label(row, layout.id_width, selected)])
        if row.sighting is None:
            _draw_down(grid, x, y, row, frame.calendar)
        else:
            _draw_up(grid, x, y, row, layout, frame.calendar, pdop_without)
        grid.hotspots.append(Hotspot(Box(0, y, grid.width, 1), "satellite", [row.satellite.id]))

    last_y = grid.height - 1
    if footnote:
        grid.write(2, last_y, padded(footnote, grid.width), "muted")
    if footnote or room < last_y:
        counts_room = grid.width - len(footnote) - 4
        grid.write_right(last_y, first_fitting(counts_room, *system_counts, []))
    return grid


def _layout(rows: list[SatelliteRow], width: int) -> _TableLayout:
    id_width = max([len("G01"), *(len(row.satellite.id) for row in rows)])
    sightings = [row.sighting for row in rows if row.sighting is not None]
    is_deep = any(round(one.elevation_deg) <= -10 for one in sightings)
    angles_width = len(" 359° -90°↑" if is_deep else " 359° 90°↑")
    x = len("● ") + id_width + angles_width

    has_crossings = any(math.isfinite(row.crossing_s) for row in rows)
    has_sets = has_crossings and x + len(" 23:59 unhealthy") <= width
    if has_sets:
        x += len(" 23:59")
    status_heading = next((text for text in _STATUS_HEADINGS if x + 1 + len(text) <= width), "")
    status_end = x + 1 + len(status_heading)

    last_x = status_end + 3
    last_width = width - last_x if width - last_x >= _LEAST_BAR_COLUMNS else 0
    return _TableLayout(
        id_width=id_width,
        angles_width=angles_width,
        has_sets=has_sets,
        status_end=status_end,
        status_heading=status_heading,
        last_x=last_x,
        last_width=last_width,
        has_names=last_width >= _LEAST_NAME_COLUMNS and any(row.satellite.name for row in rows),
    )


def _draw_headings(grid: Grid, layout: _TableLayout) -> None:
    elevation_width = layout.angles_width - len(" 359°")
    x = grid.write(0, 0, f"  {'id':{layout.id_width}}   az{'el ':>{elevation_width}}", "muted")
    if layout.has_sets:
        grid.write(x, 0, "  sets", "muted")
    grid.write(layout.status_end - len(layout.status_heading), 0, layout.status_heading, "muted")
    if layout.last_width:
        grid.write(layout.last_x, 0, "name" if layout.has_names else "elevation", "muted")


def _label(row: SatelliteRow, id_width: int, selected: str | None) -> StyledText:
    """A satellite's marker and id. One that is merely down has no marker."""
    merely_down = row.sighting is None and row.status is Status.MASKED
    marker = " " if merely_down else MARKERS[row.status]
    role = satellite_role(row.satellite, row.status)
    if row.satellite.id == selected:
        role = f"{system_role(row.satellite.system)}+selected"
    return f"{marker} {padded(row.satellite.id, id_width)}", role


def _draw_down(grid: Grid, x: int, y: int, row: SatelliteRow, calendar: Calendar) -> None:
    """Draw when a satellite rises, and its status if it will not be used even then."""
    if math.isnan(row.crossing_s):
        note = "down"
    elif math.isinf(row.crossing_s):
        note = "stays down"
    else:
        note = f"rises {calendar.format_minute(row.crossing_s)}"
    x = grid.write(x + 1, y, note, "muted")

    status_fits = x + 2 + len(row.status) <= grid.width
    if status_fits and row.status is not Status.MASKED:
        grid.write(x + 2, y, row.status, "muted")


def _draw_up(
    grid: Grid,
    x: int,
    y: int,
    row: SatelliteRow,
    layout: _TableLayout,
    calendar: Calendar,
    pdop_without: Mapping[str, float | None],
) -> None:
    assert row.sighting is not None
    name = row.satellite.id
    role = "text" if row.status is Status.USED else "muted"
    x = grid.write(x, y, _angles(row.sighting, layout.angles_width), role)
    if layout.has_sets and math.isfinite(row.crossing_s):
        grid.write(x + 1, y, calendar.format_minute(row.crossing_s), "muted")
    if layout.status_heading:
        word = format_without(pdop_without[name]) if name in pdop_without else row.status
        grid.write(layout.status_end - len(word), y, word, role)
    if layout.has_names:
        full_name = shortened(row.satellite.name or "", layout.last_width)
        grid.write(layout.last_x, y, full_name, "muted")
    elif layout.last_width:
        grid.write_spans(layout.last_x, y, _elevation_bar(row.sighting, layout.last_width))


def _angles(sighting: Sighting, width: int) -> str:
    if sighting.climb_deg_s > _LEVEL_DEG_S:
        trend = "↑"
    elif sighting.climb_deg_s < -_LEVEL_DEG_S:
        trend = "↓"
    else:
        trend = " "
    azimuth = f"{format_azimuth(sighting.azimuth_deg):>5}"
    return azimuth + f"{round(sighting.elevation_deg)}°{trend}".rjust(width - len(azimuth))


def _elevation_bar(sighting: Sighting, width: int) -> list[StyledText]:
    length = round(abs(sighting.elevation_deg) / 90 * width)
    role = system_role(sighting.satellite.system) if sighting.status == Status.USED else "muted"
    stroke = "━" if sighting.elevation_deg >= 0 else "╌"
    return [(stroke * length, role), ("·" * (width - length), "grid")]


def describe_pass(
    satellite: Satellite, sky_pass: PassTrack | None, calendar: Calendar, width: int
) -> Sequence[StyledText]:
    """One line on the selected satellite's pass."""
    name = (f"{satellite.id} ", "accent+bold")
    choices = [[name, (text, "accent")] for text in _pass_wordings(sky_pass, calendar)]
    return first_fitting(width, *choices)


def _pass_wordings(sky_pass: PassTrack | None, calendar: Calendar) -> list[str]:
    """A pass in words, from the longest wording to the shortest."""
    if sky_pass is None:
        return ["is not up for a day"]
    top = f"top {sky_pass.highest_deg:.0f}°"
    if sky_pass.rise_s is None and sky_pass.set_s is None:
        return [f"stays in view, {top}"]

    rises = "–" if sky_pass.rise_s is None else calendar.format_minute(sky_pass.rise_s)
    sets = "–" if sky_pass.set_s is None else calendar.format_minute(sky_pass.set_s)
    return [f"rises {rises}  {top}  sets {sets}", f"↑{rises}  {top}  ↓{sets}", f"{rises}–{sets}"]


def system_counts(scene: Scene, sky: Sky) -> list[list[StyledText]]:
    """How many of each system are in use, from the longest wording down; none for only one."""
    systems = [SYSTEMS[number] for number in sorted(set(scene.systems[scene.eligible].tolist()))]
    if len(systems) < 2:
        return []
    used = Counter(seen.satellite.system for seen in sky.sightings if seen.status is Status.USED)
    named = [(f"  {SYSTEM_NAMES[one]} {used[one]}", system_role(one)) for one in systems]
    lettered = [(f" {one}:{used[one]}", system_role(one)) for one in systems]
    tight = [(f" {used[one]}{one}", system_role(one)) for one in systems if used[one]]
    return [named, lettered, tight]
