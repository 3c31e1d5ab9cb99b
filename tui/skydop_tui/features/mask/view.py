"""Draws the mask editor: the draft on the skyplot, and its DOP beside that of the mask in force."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from skydop_engine.masks.mask import Curtain, Horizon, Mask, Part
from skydop_engine.masks.obstacles import OPEN_DEG
from skydop_engine.masks.skyline import profile_of
from skydop_tui.canvas.backdrop import mark, trace
from skydop_tui.canvas.grid import Box, Grid, Hotspot
from skydop_tui.canvas.labels import LabelPlacer
from skydop_tui.canvas.projection import Projection
from skydop_tui.canvas.skyplot import draw_satellites, plot_base, restore_lettering
from skydop_tui.features.mask.editor import Draft
from skydop_tui.features.mask.evidence import draw_proposal
from skydop_tui.features.mask.panel import draw_panels
from skydop_tui.kit.state.chrome import Hint, arrange_round_notice, draw_footer
from skydop_tui.kit.state.frame import Frame
from skydop_tui.kit.state.header import draw_status

_cached_profile_of = lru_cache(maxsize=64)(profile_of)
_TRACE_STEP_DEG = 0.25
_LEAST_WIDTH_FOR_ONE_FOOTER_ROW = 140
_LEAST_WIDTH_FOR_TWO_FOOTER_ROWS = 76

_ARROWS = "mask_left mask_right mask_up mask_down"
_ANTENNA_HINTS = (
    ("mask_raise mask_lower", "height"),
    ("mask_type", "type"),
    ("mask_step", "step"),
    ("mask_antenna", "done"),
    ("mask_undo", "undo"),
    ("mask_save", "save"),
)
_OBSTACLE_HINTS = (("mask_type", "edit"), ("mask_delete", "delete"))
_CURTAIN_HINTS = (
    ("mask_move", "move"),
    ("mask_resize", "resize"),
    ("mask_delete", "delete"),
    ("mask_type", "type"),
)
_LEADING_HINTS = (
    ("mask_add", "curtain"),
    ("mask_raise mask_lower", "cut-off"),
    ("mask_survey", "survey"),
)
_FURTHER_HINTS = (
    ("mask_undo", "undo"),
    ("mask_redo", "redo"),
    ("mask_save", "save"),
    ("mask_next", "next"),
    ("mask_step", "step"),
)


def draw_mask_view(
    frame: Frame, draft: Draft, width: int, height: int, placer: LabelPlacer
) -> Grid:
    grid = Grid(width, height)
    footer_rows = _footer_rows(width)
    body = Box(0, 1, width, height - 1 - footer_rows)
    layout, notice_box = arrange_round_notice(frame, body)

    draw_status(grid, frame)
    grid.paste(layout.plot.x, layout.plot.y, _plot(frame, draft, layout.polar, placer))
    grid.hotspots.append(Hotspot(layout.plot, "plot", [layout.polar]))
    draw_panels(grid, frame, draft, layout.panels)
    draw_footer(
        grid, frame, _hints(draft), _closing_hints(draft), footer_rows, notice_box=notice_box
    )
    return grid


def _footer_rows(width: int) -> int:
    if width >= _LEAST_WIDTH_FOR_ONE_FOOTER_ROW:
        return 1
    if width >= _LEAST_WIDTH_FOR_TWO_FOOTER_ROWS:
        return 2
    return 3


def _hints(draft: Draft) -> list[Hint]:
    """The footer's hints: curtains and the cut-off first, and then those for what is selected."""
    if draft.on_antenna:
        return list(_ANTENNA_HINTS)
    arrows = (_ARROWS, "cursor" if draft.drag is None else "drag")
    if draft.part is None:
        for_selection = [arrows]
    elif isinstance(draft.part, Curtain):
        for_selection = [arrows, *_CURTAIN_HINTS]
    else:
        for_selection = list(_OBSTACLE_HINTS)
    return [*_LEADING_HINTS, *for_selection, *_FURTHER_HINTS]


def _closing_hints(draft: Draft) -> list[Hint]:
    """The hints that end the footer, however narrow it is."""
    if draft.drag is not None:
        return [("mask_apply", "done"), ("help", "help")]
    return [("mask_apply", "apply"), ("mask_cancel", "cancel"), ("help", "help")]


def _plot(frame: Frame, draft: Draft, polar: Projection, placer: LabelPlacer) -> Grid:
    """The skyplot with the draft mask, the cursor, and either the satellites or the evidence."""
    scene = replace(frame.scene, mask=draft.mask)
    sky = frame.sky(scene)
    tracks = frame.trails(scene, sky) if draft.proposal is None else None

    base = plot_base(polar, scene, tracks)
    plot = base.copy()
    for part in draft.mask.parts:
        _outline(plot, polar, draft.mask, part, "muted")
    if draft.part is not None:
        _outline(plot, polar, draft.mask, draft.part, "accent")
    restore_lettering(plot, base, polar)

    if draft.proposal is None:
        draw_satellites(plot, polar, sky.sightings, placer)
    else:
        draw_proposal(plot, polar, draft.proposal)
    x, y = polar.cell(draft.azimuth_deg, draft.elevation_deg)
    mark(plot, x, y, "┼" if draft.drag is None else "◆", "accent+selected")
    return plot


def _outline(plot: Grid, polar: Projection, mask: Mask, part: Part, role: str) -> None:
    """Outline a part in braille, since shading only moves by whole cells."""
    if isinstance(part, Curtain):
        _outline_curtain(plot, polar, part, role)
    elif isinstance(part, Horizon):
        _outline_skyline(plot, polar, part, role)
    else:
        _outline_skyline(plot, polar, _cached_profile_of(part, mask.antenna_m), role)


def _outline_skyline(plot: Grid, polar: Projection, skyline: Horizon, role: str) -> None:
    azimuth_deg = np.arange(0, 360, _TRACE_STEP_DEG)
    elevation_deg = skyline.elevation_deg(azimuth_deg)
    standing = elevation_deg > OPEN_DEG
    trace(plot, polar.project(azimuth_deg[standing], np.maximum(elevation_deg[standing], 0)), role)

    # Where it climbs by more than a dot from one sample to the next, a spoke fills the gap.
    corner_azimuths_deg, corner_elevations_deg = np.array(skyline.points_deg).T
    samples = np.maximum(np.diff(corner_azimuths_deg) / _TRACE_STEP_DEG, 1)
    steep = np.abs(np.diff(corner_elevations_deg)) > polar.dot_deg * samples
    for corner in np.flatnonzero(steep).tolist():
        ends_deg = np.maximum(corner_elevations_deg[corner : corner + 2], 0)
        low_deg, high_deg = sorted(ends_deg.tolist())
        trace(plot, polar.spoke(corner_azimuths_deg[corner], low_deg, high_deg), role)


def _outline_curtain(plot: Grid, polar: Projection, curtain: Curtain, role: str) -> None:
    for elevation_deg in (curtain.bottom_deg, curtain.top_deg):
        trace(plot, polar.arc(elevation_deg, curtain.from_azimuth_deg, curtain.width_deg), role)
    if curtain.width_deg < 360:
        for azimuth_deg in (curtain.from_azimuth_deg, curtain.to_azimuth_deg):
            trace(plot, polar.spoke(azimuth_deg, curtain.bottom_deg, curtain.top_deg), role)
