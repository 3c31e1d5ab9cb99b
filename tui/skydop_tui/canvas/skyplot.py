"""The moving part of the skyplot: trails, one satellite's pass, and the satellites."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from skydop_engine.orbits.satellite import Satellite, System
from skydop_engine.sky.passes import PassTrack
from skydop_engine.sky.scene import Scene
from skydop_engine.sky.snapshot import Sighting, Status
from skydop_tui.canvas.backdrop import COMPASS_LETTERS, SHADE, backdrop, mark, scale_labels, trace
from skydop_tui.canvas.grid import Box, Cell, Grid, Hotspot, StyledText
from skydop_tui.canvas.labels import Label, LabelPlacer
from skydop_tui.canvas.projection import Projection
from skydop_tui.canvas.symbols import MARKERS, Look, satellite_role, system_role
from skydop_tui.canvas.trails import Trails
from skydop_tui.notation.times import Calendar

_MAX_LABEL_SHARE = 0.25  # The share of the plot's area that labels may cover.
_MAX_MARKER_SHARE = 0.08  # With markers in more of its cells, hardly a label has a clear place.
_ALWAYS_LABELLED = 20  # This many satellites get labels however small the plot is.


class _Mark(NamedTuple):
    """A marker or a label that is ready to be drawn."""

    start: Cell
    text: str
    role: str


@lru_cache(maxsize=2)
def plot_base(polar: Projection, scene: Scene, trails: Trails | None = None) -> Grid:
    """The backdrop with trails. Frames share it, so copy it to draw on it."""
    empty_plot = backdrop(polar, None if scene.whole_sphere else scene.mask)
    if trails is None:
        return empty_plot

    grid = empty_plot.copy()
    tracks = trails.tracks
    x, y = polar.project(tracks.azimuth_deg, tracks.elevation_deg)  # Shape (times, satellites).
    for number, system in enumerate(System):
        if number in trails.systems:
            of_system = np.array(trails.systems) == number
            shown = of_system & ~tracks.hidden
            trace(grid, (x[shown], y[shown]), f"{system_role(system)}+faint")
    restore_lettering(grid, empty_plot, polar)
    return grid


def draw_pass(
    grid: Grid, polar: Projection, satellite: Satellite, pass_: PassTrack, calendar: Calendar
) -> list[Label]:
    """Draw a pass, faint where the mask hides it, and return labels for its rise and set."""
    track = pass_.track
    x, y = polar.project(track.azimuth_deg[:, 0], track.elevation_deg[:, 0])
    hidden = track.hidden[:, 0]
    faint = hidden & ~np.isnan(x)

    before = grid.copy()
    trace(grid, (x[faint], y[faint]), "accent+faint")
    trace(grid, (x[~hidden], y[~hidden]), "accent")
    restore_lettering(grid, before, polar)

    def mark_end(sample: int, time_s: float, event: str, arrow: str) -> Label:
        column, row = int(x[sample]), int(y[sample])
        mark(grid, column, row, arrow, "accent+bold")
        text = calendar.format_minute(time_s)
        return Label(f"{satellite.id} {event}", text, (column, row), "accent")

    labels = []
    if pass_.rise_s is not None:
        labels.append(mark_end(0, pass_.rise_s, "rise", "↑"))
    if pass_.set_s is not None:
        labels.append(mark_end(-1, pass_.set_s, "set", "↓"))
    return labels


def draw_satellites(
    grid: Grid,
    polar: Projection,
    sightings: Sequence[Sighting],
    placer: LabelPlacer,
    selected: str | None = None,
    other_labels: Iterable[Label] = (),
    looks: Mapping[str, Look] | None = None,
) -> None:
    """Draw markers and labels. The selected satellite is labelled first, then those in use.

    `looks` gives each id a marker and a role in place of those of its status.
    """

    def rank(sighting: Sighting) -> tuple[bool, bool]:
        return sighting.satellite.id != selected, sighting.status is not Status.USED

    ranked = sorted(sightings, key=rank)
    labels = []
    marks = []
    for sighting, cell in zip(ranked, _marker_cells(polar, ranked), strict=True):
        marker, role = _marker_and_role(sighting, selected, looks)
        marks.append(_Mark(cell, marker, role))
        name = sighting.satellite.id
        labels.append(Label(name, name, cell, role, highlighted=name == selected))

    notable = _notable_ids(sightings, selected, looks)
    wanted = _worth_labelling(labels, notable, selected, polar)
    occupied = _compass_cells(polar) + [label.marker for label in labels]
    placed = placer.place([*wanted, *other_labels], occupied, grid.width, grid.height)
    for label, start in placed:
        position = 0 if label.highlighted else len(marks)
        marks.insert(position, _Mark(start, label.text, label.role))

    _add_hotspots(grid, labels, placed)
    _erase_touched_scale_labels(grid, polar, marks)
    _clear_hatch_beside(grid, marks)
    # The first marks matter most, so they are drawn last, on top.
    for (x, y), text, role in reversed(marks):
        mark(grid, x, y, text, role)


def _marker_cells(polar: Projection, sightings: Sequence[Sighting]) -> list[Cell]:
    azimuth_deg = np.array([sighting.azimuth_deg for sighting in sightings])
    elevation_deg = np.array([sighting.elevation_deg for sighting in sightings])
    x, y = polar.project(azimuth_deg, elevation_deg)
    return [(int(column), int(row)) for column, row in zip(x.tolist(), y.tolist(), strict=True)]


def _marker_and_role(
    sighting: Sighting, selected: str | None, looks: Mapping[str, Look] | None
) -> StyledText:
    satellite = sighting.satellite
    if looks:
        marker = looks[satellite.id].marker
        role = looks[satellite.id].role
    else:
        marker = MARKERS[sighting.status]
        role = satellite_role(satellite, sighting.status)

    if satellite.id == selected:
        role = f"{system_role(satellite.system)}+selected"
    return marker, role


def _notable_ids(
    sightings: Sequence[Sighting], selected: str | None, looks: Mapping[str, Look] | None
) -> set[str]:
    """The satellites that keep their labels when there is no room for all."""
    ids = {sighting.satellite.id for sighting in sightings if sighting.status is Status.USED}
    if looks:
        ids.update(satellite_id for satellite_id, look in looks.items() if look.notable)
    if selected is not None:
        ids.add(selected)
    return ids


def _worth_labelling(
    labels: list[Label], notable: set[str], selected: str | None, polar: Projection
) -> list[Label]:
    """The labels that leave the plot legible: all, the notable ones, or only the selected.

    Of the notable ones in a crowded sky, the placer keeps those that have a clear place.
    """
    area_cells = math.pi * polar.radius_rows**2 * polar.cell_aspect
    needed_cells = sum(len(label.text) + 1 for label in labels)
    if len(labels) <= _ALWAYS_LABELLED or needed_cells <= _MAX_LABEL_SHARE * area_cells:
        return labels
    notable_labels = [label for label in labels if label.name in notable]
    if len(notable_labels) <= max(_ALWAYS_LABELLED, _MAX_MARKER_SHARE * area_cells):
        return notable_labels
    return [label for label in labels[:1] if label.name == selected]


def _add_hotspots(grid: Grid, labels: list[Label], placed: list[tuple[Label, Cell]]) -> None:
    """Let a click on a placed label, or on any label's marker, select the satellite."""
    for label, (x, y) in placed:
        grid.hotspots.append(Hotspot(Box(x, y, len(label.text), 1), "satellite", [label.name]))
    for label in labels:
        x, y = label.marker
        grid.hotspots.append(Hotspot(Box(x, y, 1, 1), "satellite", [label.name]))


def _clear_hatch_beside(grid: Grid, marks: list[_Mark]) -> None:
    """A stroke of the mask next to a label would read as part of it."""
    for (x, y), text, _ in marks:
        for column in (x - 1, x + len(text)):
            is_inside = 0 <= column < grid.width and 0 <= y < grid.height
            if is_inside and grid.characters[y][column] == SHADE:
                grid.characters[y][column] = " "


def _erase_touched_scale_labels(grid: Grid, polar: Projection, marks: list[_Mark]) -> None:
    """Erase scale labels that a mark touches, as half of "30°" would read as part of an id."""
    for left, row, scale_text in scale_labels(polar):
        right = left + len(scale_text)
        if any(y == row and left - len(text) <= x <= right for (x, y), text, _ in marks):
            mark(grid, left, row, " " * len(scale_text), "rim")


@lru_cache(maxsize=2)
def _compass_cells(polar: Projection) -> list[Cell]:
    return [polar.cell(azimuth_deg, polar.rim_elevation_deg) for azimuth_deg in COMPASS_LETTERS]


def restore_lettering(grid: Grid, under: Grid, polar: Projection) -> None:
    """Redraw the scale labels and the compass letters over any curves.

    `under` is the plot as it was before the curves were drawn.
    """
    for x, y, text in scale_labels(polar):
        mark(grid, x, y, text, "rim")
    for x, y in _compass_cells(polar):
        grid.write(x, y, under.characters[y][x], under.roles[y][x])
