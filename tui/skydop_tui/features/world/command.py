"""`skydop map`: where on Earth a constellation works."""

import math
from collections.abc import Iterator

import click

from skydop_engine.planning.coverage import Coverage, coverage, grid_shape, sub_points_deg
from skydop_engine.planning.span import Span
from skydop_tui.features.world.wording import format_worst
from skydop_tui.inputs.plan import MAP_STEP_S, PlanRequest
from skydop_tui.inputs.scene import SceneRequest, Setup
from skydop_tui.kit.cli import output
from skydop_tui.kit.cli.flags import gathered
from skydop_tui.kit.cli.progress import with_progress
from skydop_tui.kit.cli.scene_flags import scene_options
from skydop_tui.kit.cli.span_flags import span_options
from skydop_tui.notation.numbers import format_percent
from skydop_tui.terminal.capabilities import cell_aspect

_COLUMNS = ("lat_deg", "lon_deg", "availability_percent", "worst_pdop")
_EXAMPLES = """\b
Examples:
  skydop map --orbits gps-24 --mask 5 --exclude A2,E3,F2
  skydop map --orbits walker:55:18/6/2@20200 --hours 0
  skydop map --orbits gnss --systems E --grid 2.5 --format csv
"""


@click.command("map", epilog=_EXAMPLES)
@scene_options
@span_options(MAP_STEP_S)
@click.option(
    "--grid",
    "grid_deg",
    type=float,
    default=5,
    metavar="DEG",
    help="The size of a cell (default 5).",
)
@output.format_option
@output.ascii_option
@gathered(request=SceneRequest)
def command(
    request: SceneRequest,
    hours: float,
    step_s: float,
    max_pdop: float,
    grid_deg: float,
    form: str,
    ascii_only: bool,
) -> None:
    """Map the availability over a span or, with --hours 0, the PDOP of one instant.

    Only the cut-off applies: obstacles belong to one site.
    """
    shape, instant = grid_shape(grid_deg), hours == 0
    setup = request.resolve()
    scene = setup.scene
    plan_request = PlanRequest(hours, max_pdop)
    span = (
        Span(setup.time_s, 1.0, 1.0)
        if instant
        else plan_request.span(setup.time_s, step_s, setup.calendar)
    )
    output.warn(setup.warnings_over(span.length_s))
    if scene.mask.parts:
        output.warn(["the map uses the cut-off only, and no obstacle"])
    result = with_progress(coverage(scene, shape, span, max_pdop), "mapping")
    if form == "csv":
        output.print_csv(_COLUMNS, _cells(result))
    elif form == "json":
        heading = {
            "model": scene.model.value,
            "availability_percent": 100 * result.by_area,
            "cutoff_deg": scene.mask.cutoff_deg,
            "worst": _cell(result, *result.worst_cell),
            "orbits": setup.source(),
        }
        output.print_json({**heading, "cells": _cells(result)})
    else:
        _print_map(setup, result, None if instant else span, max_pdop, ascii_only)


def _cell(result: Coverage, row: int, column: int) -> dict[str, object]:
    pdop = float(result.worst_pdop[row, column])
    place = float(result.latitudes_deg[row]), float(result.longitudes_deg[column])
    percent = 100 * float(result.availability[row, column])
    values = *place, percent, pdop if math.isfinite(pdop) else None
    return dict(zip(_COLUMNS, values, strict=True))


def _cells(result: Coverage) -> Iterator[dict[str, object]]:
    """Every cell as a row of data, from south to north and west to east."""
    rows, columns = result.availability.shape
    return (_cell(result, y, x) for y in reversed(range(rows)) for x in range(columns))


def _print_map(
    setup: Setup, result: Coverage, span: Span | None, max_pdop: float, ascii_only: bool
) -> None:
    from skydop_tui.canvas.grid import Grid
    from skydop_tui.features.world import world_map

    scene, calendar = setup.scene, setup.calendar
    when = calendar.format(setup.time_s)
    if span is not None:
        when = f"{calendar.format_range(span.start_s, span.end_s)}, every {span.step_s:g} s"
    share = format_percent(result.by_area, 3)
    lines = [
        f"Availability at PDOP ≤ {max_pdop:g}, weighted by area: {share}",
        f"Worst place: {format_worst(result, span is not None)}",
        f"{setup.dated}; model {scene.model}",
        f"{when}; cut-off {scene.mask.cutoff_deg:g}° only",
    ]
    output.print_lines([*lines, ""], ascii_only)
    scale = world_map.pdop_scale(scene) if span is None else world_map.AVAILABILITY_SCALE
    shape = world_map.map_shape(output.terminal_width(), 45, cell_aspect())
    shape = shape[0], min(shape[1], round(2 * cell_aspect() * shape[0]))
    world = world_map.draw_map(world_map.classes_of(result, scale, shape), shape)
    world_map.draw_sub_points(world, scene, sub_points_deg(scene, setup.time_s))
    key = Grid(output.terminal_width(), 2)
    key.write_spans(0, 0, world_map.legend(scale, key.width))
    key.write(0, 1, "● is the point under a satellite" + " at the start" * (span is not None))
    output.print_grid(world, ascii_only)
    output.print_grid(key, ascii_only)


COMMANDS = [command]
