"""Draws the sky of each site at its visit: all of them if there is room, or else the selected."""

import math
from functools import lru_cache

from skydop_engine.sky.snapshot import Status, sky_at
from skydop_tui.canvas.grid import Box, Grid, Hotspot, StyledText, first_fitting, width_of
from skydop_tui.canvas.labels import LabelPlacer
from skydop_tui.canvas.projection import Projection
from skydop_tui.canvas.skyplot import draw_satellites, plot_base
from skydop_tui.canvas.symbols import headline
from skydop_tui.features.compare.panels import LEAST_NAME_COLUMNS, cut_name
from skydop_tui.features.compare.result import CompareResult

_CAPTION_ROWS = 2
_GAP_COLUMNS = 2
_GAP_ROWS = 1
# Rather than make them smaller than this, only the selected site's sky is drawn.
_LEAST_TILE_COLUMNS = 26
_LEAST_TILE_ROWS = 13


def draw_skies(
    result: CompareResult, selected_site: int, size: tuple[int, int], cell_aspect: float
) -> Grid:
    """The skies as tiles in the order of the visits, with as many across as make them largest."""
    sites = result.visiting_order

    def rows_filled(across: int) -> float:
        """How tall a plot and its caption can be, with so many tiles side by side."""
        tile_width, tile_height = _tile_size(size, len(sites), across)
        if tile_width < _LEAST_TILE_COLUMNS:
            return 0
        return min(tile_width / cell_aspect + _CAPTION_ROWS, tile_height)

    across = max(range(1, len(sites) + 1), key=rows_filled)
    if rows_filled(across) < _LEAST_TILE_ROWS:
        sites = [selected_site]
        across = 1

    grid = Grid(*size)
    tile_size = _tile_size(size, len(sites), across)
    for index, site in enumerate(sites):
        marked = site == selected_site and len(sites) > 1
        tile = _draw_sky(result, site, tile_size, cell_aspect, marked=marked)
        row, column = divmod(index, across)
        grid.paste(column * (tile.width + _GAP_COLUMNS), row * (tile.height + _GAP_ROWS), tile)
    return grid


def _tile_size(size: tuple[int, int], count: int, across: int) -> tuple[int, int]:
    """The width and height of each of `count` tiles that share an area, with gaps between them."""
    width, height = size
    down = math.ceil(count / across)
    tile_width = (width - _GAP_COLUMNS * (across - 1)) // across
    tile_height = (height - _GAP_ROWS * (down - 1)) // down
    return tile_width, tile_height


@lru_cache(maxsize=24)
def _draw_sky(
    result: CompareResult, site: int, size: tuple[int, int], cell_aspect: float, *, marked: bool
) -> Grid:
    """One site's plot, with its name, the time and the DOP under it."""
    width, height = size
    scene = result.campaign.scenes[site]
    time_s = result.sky_time_s(site)
    sky = sky_at(scene, time_s)

    polar = Projection.within(width, height - _CAPTION_ROWS, cell_aspect, scene.whole_sphere)
    plot = plot_base(polar, scene).copy()
    shown = [seen for seen in sky.sightings if seen.status in (Status.USED, Status.MASKED)]
    draw_satellites(plot, polar, shown, LabelPlacer())
    grid = Grid(width, polar.height + _CAPTION_ROWS)
    grid.paste((width - polar.width) // 2, 0, plot)

    pdop = headline(sky.dop)
    caption = (
        _title(result.names[site], result.when(time_s), width, marked=marked),
        first_fitting(width, [*pdop, (f"  {sky.dop.satellites} used", "muted")], pdop),
    )
    for y, spans in enumerate(caption, polar.height):
        centred_x = max((width - width_of(spans)) // 2, 0)
        grid.write_spans(centred_x, y, spans)
    grid.hotspots.append(Hotspot(Box(0, 0, width, grid.height), "site", [site]))
    return grid


def _title(name: str, when: str, width: int, *, marked: bool) -> list[StyledText]:
    mark = "►" if marked else ""
    at_time = f" at {when}"
    name_width = max(width - len(mark) - len(at_time), LEAST_NAME_COLUMNS)
    label = mark + cut_name(name, name_width)
    if marked:
        return [(label, "accent+bold"), (at_time, "accent")]
    return [(label, "strong"), (at_time, "text")]
