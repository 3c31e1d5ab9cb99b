"""The satellite table: those in use, highest first, then the masked, then those yet to rise."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from skydop_engine.arrays import FloatArray
from skydop_engine.orbits.satellite import Satellite
from skydop_engine.sky.passes import PassTrack
from skydop_engine.sky.scene import Scene
from skydop_engine.sky.snapshot import Sighting, Sky, Status, status_when_hidden
from skydop_tui.canvas.grid import Box, Grid, Hotspot, StyledText, first_fitting, padded, shortened
from skydop_tui.canvas.layout import window_of
from skydop_tui.canvas.symbols import MARKERS, satellite_role, system_role
from skydop_tui.kit.state.frame import Frame
from skydop_tui.notation.numbers import format_azimuth
from skydop_tui.notation.reasons import format_without
from skydop_tui.notation.times import Calendar

_LEVEL_DEG_S = 2e-5  # Slower than 0.07° an hour counts as standing still.


class Row(NamedTuple):
    """A table row. `crossing_s` is the next rise or set: infinite if never, NaN if unknown."""

    satellite: Satellite
    status: Status
    sighting: Sighting | None
    crossing_s: float


def is_filtered_out(scene: Scene, satellite: Satellite, status: Status) -> bool:
    """Whether a satellite is of no interest, like SBAS. One that the user excluded by id is."""
    selection = scene.selection
    unwanted = status is Status.EXCLUDED or not selection.admits(satellite)
    return unwanted and satellite.id not in selection.exclude


def table_rows(scene: Scene, sky: Sky, crossings_s: FloatArray | None) -> list[Row]:
    """The table's rows, in order. Without `crossings_s`, only satellites that are up are listed."""
    if crossings_s is None:
        rows = [Row(s.satellite, s.status, s, math.nan) for s in sky.sightings]
    else:
        sightings, rows = {sighting.index: sighting for sighting in sky.sightings}, []
        for index, crossing_s in enumerate(crossings_s.tolist()):
            satellite, sighting = scene.orbits.satellites[index], sightings.get(index)
            status = sighting.status if sighting else status_when_hidden(scene, satellite)
            rows.append(Row(satellite, status, sighting, crossing_s))
    return sorted((row for row in rows if not is_filtered_out(scene, *row[:2])), key=_order)


def _order(row: Row) -> tuple[int, float]:
    # An excluded satellite keeps its place, so that the selection stays on it. Rounding keeps
    # those of equal elevation from changing places by chance.
    if row.sighting:
        idle = row.status in (Status.MASKED, Status.UNHEALTHY)
        return idle, -round(row.sighting.elevation_deg, 6)
    return (3, 0) if math.isnan(row.crossing_s) else (2, row.crossing_s)


def draw_table(
    rows: list[Row], pdop_without: Mapping[str, float | None], box: Box, frame: Frame
) -> Grid:
    """Draw the rows. One in use shows the PDOP without it, and any other its status."""
    width, height, selected, calendar = (
        box.width,
        box.height,
        frame.options.selected,
        frame.calendar,
    )
    grid = Grid(width, height)
    id_width = max([3, *(len(row.satellite.id) for row in rows)])
    status_x = id_width + 14
    sets_x = status_x + 10
    bar_x = sets_x + 8
    grid.write(0, 0, f"  {'SV':{id_width}}   az   el", "heading")
    if width >= sets_x - 1:
        grid.write(status_x, 0, "  without", "heading")
    has_sets = width >= sets_x + 5 and any(math.isfinite(row.crossing_s) for row in rows)
    if has_sets:
        grid.write(sets_x, 0, " sets", "heading")
    bar_width = width - bar_x if width - bar_x >= 10 else 0
    named = bar_width >= 14 and any(row.satellite.name for row in rows)
    if bar_width:
        grid.write(bar_x, 0, "name" if named else "elevation", "heading")

    cursor = next((n for n, row in enumerate(rows) if row.satellite.id == selected), 0)
    up = sum(row.sighting is not None for row in rows)
    shown, footnote = window_of(len(rows), up, height - 1, cursor)
    for y, row in enumerate(rows[shown], 1):
        role = satellite_role(row.satellite, row.status)
        crossing = calendar.format_minute(row.crossing_s) if row.crossing_s < math.inf else ""
        marker = MARKERS[row.status] if row.sighting or row.status != Status.MASKED else " "
        if row.satellite.id == selected:
            role = f"{system_role(row.satellite.system)}+selected"
        x = grid.write(0, y, f"{marker} {padded(row.satellite.id, id_width)}", role)
        grid.hotspots.append(Hotspot(Box(0, y, width, 1), "satellite", [row.satellite.id]))
        if row.sighting is None:
            note = "stays down" if row.crossing_s > 0 else "down"
            if row.crossing_s < math.inf:
                note = f"rises {crossing}"
            grid.write(x + 1, y, note, "muted")
            if row.status != Status.MASKED and width >= sets_x + 3:
                grid.write(x + len(note) + 3, y, row.status, "muted")
            continue
        tone = "text" if row.status == Status.USED else "muted"
        x = grid.write(x, y, _angles(row.sighting), tone)
        if width >= sets_x - 1:
            name = row.satellite.id
            word = format_without(pdop_without[name]) if name in pdop_without else row.status
            grid.write(status_x, y, f"{word:>9}", tone)
        if has_sets:
            grid.write(sets_x, y, crossing, "muted")
        if named:
            grid.write(bar_x, y, shortened(row.satellite.name or "", bar_width), "muted")
        elif bar_width:
            grid.write_spans(bar_x, y, _elevation_bar(row.sighting, bar_width))
    if footnote:
        grid.write(2, height - 1, padded(footnote, width), "muted")
    return grid


def _angles(sighting: Sighting) -> str:
    climb = sighting.climb_deg_s
    trend = "↑" if climb > _LEVEL_DEG_S else "↓" if climb < -_LEVEL_DEG_S else " "
    return f"{format_azimuth(sighting.azimuth_deg):>5}{round(sighting.elevation_deg):4}°{trend}"


def _elevation_bar(sighting: Sighting, width: int) -> list[StyledText]:
    length = round(abs(sighting.elevation_deg) / 90 * width)
    role = system_role(sighting.satellite.system) if sighting.status == Status.USED else "muted"
    stroke = "━" if sighting.elevation_deg >= 0 else "╌"
    return [(stroke * length, role), ("·" * (width - length), "grid")]


def describe_pass(
    satellite: Satellite, pass_: PassTrack | None, calendar: Calendar, width: int
) -> list[StyledText]:
    """One line on the selected satellite's pass."""
    name = (f"{satellite.id} ", "accent+bold")
    if pass_ is None:
        return [name, ("is not up for a day", "accent")]
    top = f"top {pass_.highest_deg:.0f}°"
    if pass_.rise_s is None and pass_.set_s is None:
        return [name, (f"stays in view, {top}", "accent")]
    rise, set_ = (
        "–" if time_s is None else calendar.format_minute(time_s)
        for time_s in (pass_.rise_s, pass_.set_s)
    )
    lines = (f"rises {rise}  {top}  sets {set_}", f"↑{rise}  {top}  ↓{set_}", f"{rise}–{set_}")
    return list(first_fitting(width, *([name, (line, "accent")] for line in lines)))
