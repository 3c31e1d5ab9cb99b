"""Draws the sky of each site at its visit: all of them if there is room, or else the selected."""

import math
from functools import lru_cache

from skydop_engine.sky.snapshot import Status, sky_at
from skydop_tui.canvas.grid import Box, Grid, Hotspot, first_fitting, width_of
from skydop_tui.canvas.labels import LabelPlacer
from skydop_tui.canvas.projection import Projection
from skydop_tui.canvas.skyplot import draw_satellites, plot_base
from skydop_tui.canvas.symbols import headline
from skydop_tui.features.compare.panels import cut_name
from skydop_tui.features.compare.result import CompareResult

_CAPTION_ROWS, _GAP = 2, 2
_LEAST_ROWS_OF_MANY, _LEAST_COLUMNS_OF_MANY = 13, 26


def draw_skies(result: CompareResult, site: int, size: tuple[int, int], cell_aspect: float) -> Grid:
    """The skies in the order of the visits, in as many columns as make them largest."""
    (width, height), sites = size, result.in_turn

    def tile(across: int) -> tuple[int, int]:
        down = math.ceil(len(sites) / across)
        return (width + _GAP) // across - _GAP, (height + 1) // down - 1

    def rows(across: int) -> float:
        tile_width, tile_height = tile(across)
        if tile_width < _LEAST_COLUMNS_OF_MANY:
            return 0
        return min(tile_width / cell_aspect + _CAPTION_ROWS, tile_height)

    across = max(range(1, len(sites) + 1), key=rows)
    if rows(across) < _LEAST_ROWS_OF_MANY:
        sites, across = [site], 1
    grid, (tile_width, tile_height) = Grid(width, height), tile(across)
    for number, one in enumerate(sites):
        marked = one == site and len(sites) > 1
        sky = _draw_sky(result, one, marked, (tile_width, tile_height), cell_aspect)
        x, y = number % across * (tile_width + _GAP), number // across * (sky.height + 1)
        grid.paste(x, y, sky)
    return grid


@lru_cache(maxsize=24)
def _draw_sky(
    result: CompareResult, site: int, marked: bool, size: tuple[int, int], cell_aspect: float
) -> Grid:
    """One site's plot, with its name, the time and the DOP under it."""
    scene, time_s, (width, height) = result.question.scenes[site], result.moment_s(site), size
    sky = sky_at(scene, time_s)
    polar = Projection.within(width, height - _CAPTION_ROWS, cell_aspect, scene.whole_sphere)
    plot = plot_base(polar, scene).copy()
    usable = [seen for seen in sky.sightings if seen.status in (Status.USED, Status.MASKED)]
    draw_satellites(plot, polar, usable, LabelPlacer())
    grid = Grid(width, polar.height + _CAPTION_ROWS)
    grid.paste((width - polar.width) // 2, 0, plot)

    when = f" at {result.when(time_s)}"
    name = "►" * marked + cut_name(result.names[site], max(width - len(when) - marked, 3))
    title = [(name, "accent+bold" if marked else "strong"), (when, "accent" if marked else "text")]
    figures = [*headline(sky.dop), (f"  {sky.dop.satellites} used", "muted")]
    for y, spans in enumerate((title, first_fitting(width, figures, figures[:-1])), polar.height):
        grid.write_spans(max((width - width_of(spans)) // 2, 0), y, spans)
    grid.hotspots.append(Hotspot(Box(0, 0, width, grid.height), "site", [site]))
    return grid
