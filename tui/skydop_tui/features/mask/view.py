"""Draws the mask editor: the draft on the skyplot, and its DOP beside that of the mask in force."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from skydop_engine.masks.mask import Curtain, Horizon
from skydop_engine.masks.obstacles import OPEN_DEG
from skydop_engine.masks.skyline import profile_of
from skydop_engine.sky.snapshot import Sky
from skydop_tui.canvas.backdrop import mark, trace
from skydop_tui.canvas.grid import Box, Grid, Hotspot
from skydop_tui.canvas.labels import LabelPlacer
from skydop_tui.canvas.layout import arrange
from skydop_tui.canvas.projection import Projection
from skydop_tui.canvas.skyplot import draw_satellites, plot_base, restore_lettering
from skydop_tui.canvas.trails import trails
from skydop_tui.features.mask.evidence import draw_proposal
from skydop_tui.features.mask.panel import Draft, draw_panels
from skydop_tui.kit.state.chrome import draw_footer, draw_status
from skydop_tui.kit.state.frame import Frame

_profile = lru_cache(maxsize=64)(profile_of)
_ARROWS = "mask_left mask_right mask_up mask_down"
_CURTAIN_HINTS = (
    ("mask_move", "move"),
    ("mask_resize", "resize"),
    ("mask_delete", "delete"),
    ("mask_type", "type"),
)
_HINTS = (
    ("mask_undo", "undo"),
    ("mask_redo", "redo"),
    ("mask_add", "curtain"),
    ("mask_wall", "wall"),
    ("mask_tree", "tree"),
    ("mask_readings", "readings"),
    ("mask_save", "save"),
    ("mask_compass", "compass"),
    ("mask_antenna", "antenna"),
    ("mask_import", "import"),
    ("mask_next", "next"),
    ("mask_raise mask_lower mask_cutoff", "cut-off"),
    ("mask_step", "step"),
    ("mask_draw", "horizon"),
    ("mask_learn", "learn"),
)


def draw_mask_view(
    frame: Frame, draft: Draft, width: int, height: int, placer: LabelPlacer
) -> Grid:
    grid = Grid(width, height)
    footer_rows = 1 if width >= 140 else 2 if width >= 76 else 3
    body = Box(0, 1, width, height - 1 - footer_rows)
    layout = arrange(body, frame.cell_aspect, whole_sphere=False)
    sky = frame.sky(replace(frame.scene, mask=draft.mask))
    draw_status(grid, frame)
    grid.paste(layout.plot.x, layout.plot.y, _plot(frame, draft, sky, layout.polar, placer))
    grid.hotspots.append(Hotspot(layout.plot, "plot", [layout.polar]))
    draw_panels(grid, frame, draft, tuple(layout.panels))

    hints = [(_ARROWS, "drag" if draft.activity else "cursor"), *_HINTS]
    if draft.on_antenna:
        hints = [("mask_raise mask_lower", "height"), ("mask_type", "type"), ("mask_step", "step")]
        hints += [("mask_antenna", "done"), ("mask_undo", "undo"), ("mask_save", "save")]
    elif draft.selected is not None and draft.selected < len(draft.mask.curtains):
        hints = [hints[0], *_CURTAIN_HINTS, *_HINTS]
    elif draft.selected is not None:
        hints = [("mask_type", "edit"), ("mask_delete", "delete"), *_HINTS]
    leaving = [("mask_apply", "apply"), ("mask_cancel", "cancel")]
    last = [("mask_apply", "done")] if draft.activity else leaving
    draw_footer(grid, frame, hints, [*last, ("help", "help")], footer_rows)
    return grid


def _plot(frame: Frame, draft: Draft, sky: Sky, polar: Projection, placer: LabelPlacer) -> Grid:
    """The skyplot with the draft mask, the cursor, and either the satellites or the evidence."""
    scene, tracks = replace(frame.scene, mask=draft.mask), None
    if frame.options.trails and not draft.proposal:
        tracks = trails(scene, sky, frame.time_s, frame.clock.backwards)
    base = plot_base(polar, scene, tracks)
    plot = base.copy()
    _draw_edges(plot, polar, draft)
    restore_lettering(plot, base, polar)
    if draft.proposal is None:
        draw_satellites(plot, polar, sky.sightings, placer)
    else:
        draw_proposal(plot, polar, draft.proposal)
    cursor = polar.cell(draft.azimuth_deg, draft.elevation_deg)
    mark(plot, *cursor, "◆" if draft.activity else "┼", "accent+selected")
    return plot


def _draw_edges(plot: Grid, polar: Projection, draft: Draft) -> None:
    """Outline every part in braille, since shading only moves by whole cells."""
    parts = draft.mask.parts
    chosen = [] if draft.selected is None else [(parts[draft.selected], "accent")]
    for part, role in [(part, "muted") for part in parts] + chosen:
        if isinstance(part, Curtain):
            _outline(plot, polar, part, role)
        else:
            line = part if isinstance(part, Horizon) else _profile(part, draft.mask.antenna_m)
            _draw_skyline(plot, polar, line, role)


def _draw_skyline(plot: Grid, polar: Projection, line: Horizon, role: str) -> None:
    corners, azimuth_deg = np.array(line.points_deg).T, np.arange(0, 360, 0.25)
    elevation_deg = line.elevation_deg(azimuth_deg)
    standing = elevation_deg > OPEN_DEG
    trace(plot, polar.project(azimuth_deg[standing], np.maximum(elevation_deg[standing], 0)), role)
    steep = np.abs(np.diff(corners[1])) > polar.dot_deg * np.maximum(4 * np.diff(corners[0]), 1)
    for at in np.flatnonzero(steep).tolist():
        low_deg, high_deg = sorted(np.maximum(corners[1, at : at + 2], 0).tolist())
        trace(plot, polar.spoke(corners[0, at], low_deg, high_deg), role)


def _outline(plot: Grid, polar: Projection, curtain: Curtain, role: str) -> None:
    for elevation_deg in (curtain.bottom_deg, curtain.top_deg):
        trace(plot, polar.arc(elevation_deg, curtain.from_azimuth_deg, curtain.width_deg), role)
    if curtain.width_deg < 360:
        for azimuth_deg in (curtain.from_azimuth_deg, curtain.to_azimuth_deg):
            trace(plot, polar.spoke(azimuth_deg, curtain.bottom_deg, curtain.top_deg), role)
