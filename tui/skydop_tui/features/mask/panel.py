"""Beside the editor's plot: the figures before and after the edit, and the list of obstacles."""

from typing import NamedTuple

from skydop_engine.masks.mask import Curtain, Part
from skydop_engine.planning.costs import Costs
from skydop_tui.canvas.grid import Box, Grid, StyledText, first_fitting, padded, shortened, wrapped
from skydop_tui.canvas.layout import NARROW
from skydop_tui.features.mask.comparison import (
    BeforeAndAfter,
    compare_masks,
    draw_sparklines,
    draw_table,
)
from skydop_tui.features.mask.editor import ANTENNA_STEPS_M, Draft
from skydop_tui.features.mask.evidence import LEGEND
from skydop_tui.kit.state.frame import Frame
from skydop_tui.notation.masks import describe, format_curtain, format_declination, name_of
from skydop_tui.notation.numbers import format_percent

_DETAILS = ("HDOP", "VDOP", "geometrical")  # The rows of the table that go first if room is short.
_LEAST_HEIGHT_FOR_DETAILS = 16
_LEAST_HEIGHT_FOR_HEADING_GAP = 17
_LEAST_HEIGHT_FOR_GAPS = 23
# The rows of a sparkline's bars, by the least height of its panel: a shared one, or its own.
_BAR_ROWS = {42: 9, 30: 4, 27: 3, 20: 2, 0: 1}
_OWN_PANEL_BAR_ROWS = {11: 4, 0: 3}
_HEADING_ROWS = 2
_SPARKLINE_LABEL_ROWS = 3  # Two titles and the time axis.
_SHORT_NOTE_ROWS = 2
_FEWEST_LIST_ROWS = 2  # Beside a short note.
_WIDEST_LIST = 40


class _Layout(NamedTuple):
    """What the first panel has room for."""

    table_y: int
    gap_rows: int
    row_names: list[str]
    bar_rows: int | None
    """The height of each sparkline's bars, or None if the panel has no sparklines."""


def draw_panels(grid: Grid, frame: Frame, draft: Draft, boxes: tuple[Box, ...]) -> None:
    """Fill one or two boxes. With two, the sparklines have the second."""
    first_box, *other_boxes = boxes
    has_orbits = bool(frame.scene.orbits.satellites)
    compared = compare_masks(frame, draft.mask, first_box.width)

    wants_sparklines = has_orbits and not other_boxes and draft.proposal is None
    layout = _lay_out(first_box, draft, compared, sparklines=wants_sparklines)
    panel = Grid(first_box.width, first_box.height)
    _draw_first_panel(panel, layout, frame, draft, compared)
    grid.paste(first_box.x, first_box.y, panel)

    if has_orbits:
        for box in other_boxes:
            panel = Grid(box.width, box.height)
            draw_sparklines(panel, 0, _bar_rows(box, _OWN_PANEL_BAR_ROWS), compared)
            grid.paste(box.x, box.y, panel)


def _draw_first_panel(
    panel: Grid, layout: _Layout, frame: Frame, draft: Draft, compared: BeforeAndAfter
) -> None:
    _draw_title(panel, draft)
    _draw_cursor_line(panel, draft)
    y = draw_table(panel, layout.table_y, layout.row_names, compared, on_antenna=draft.on_antenna)
    y += layout.gap_rows

    if draft.proposal is not None:
        for line in LEGEND:
            panel.write_spans(0, y, line)
            y += 1
    elif layout.bar_rows is not None:
        y = draw_sparklines(panel, y, layout.bar_rows, compared)
        y += layout.gap_rows

    if y < panel.height:
        _draw_parts_and_note(panel, y, frame, draft, compared.after.costs)


def _lay_out(box: Box, draft: Draft, compared: BeforeAndAfter, *, sparklines: bool) -> _Layout:
    """Share out the rows. The list of parts comes before the details and tall sparklines."""
    table_y = _HEADING_ROWS + 1 if box.height >= _LEAST_HEIGHT_FOR_HEADING_GAP else _HEADING_ROWS
    gap_rows = 1 if box.height >= _LEAST_HEIGHT_FOR_GAPS else 0
    list_rows = len(draft.mask.parts)
    if draft.mask.obstacles:
        list_rows += _SHORT_NOTE_ROWS

    def spare_rows(names: list[str]) -> int:
        table_rows = 1 + len(names)
        return box.height - table_y - table_rows - list_rows - 2 * gap_rows

    row_names = _row_names(box, draft, compared)
    bar_rows = _bar_rows(box, _BAR_ROWS)
    sparkline_rows = 2 * bar_rows + _SPARKLINE_LABEL_ROWS if sparklines else 0
    if list_rows and spare_rows(row_names) < sparkline_rows:
        row_names = [name for name in row_names if name not in _DETAILS]
        fitting_bar_rows = (spare_rows(row_names) - _SPARKLINE_LABEL_ROWS) // 2
        bar_rows = max(min(bar_rows, fitting_bar_rows), 1)
        if box.width < NARROW and draft.mask.obstacles:
            sparklines = False
    return _Layout(table_y, gap_rows, row_names, bar_rows if sparklines else None)


def _bar_rows(box: Box, by_least_height: dict[int, int]) -> int:
    return next(rows for least, rows in by_least_height.items() if box.height >= least)


def _row_names(box: Box, draft: Draft, compared: BeforeAndAfter) -> list[str]:
    """The rows of the table that matter to this edit, and that suit a box of this size."""
    before, after = compared.before.mask, compared.after.mask
    wide = box.width >= NARROW
    names = ["cut-off"]
    if draft.on_antenna or after.obstacles or before.antenna_m != after.antenna_m:
        names.append("antenna")
    if (before.parts or after.parts) and (wide or after.obstacles):
        names.append("open sky")
    names += ["used", "PDOP"]
    if wide and box.height >= _LEAST_HEIGHT_FOR_DETAILS:
        names += [*_DETAILS, "usable"]
    return names


def _draw_title(panel: Grid, draft: Draft) -> None:
    """The title, and beside it the drag under way or else the compass's declination."""
    state: list[StyledText] = []
    if draft.drag is not None:
        state = [(f" {draft.drag} ", "accent+selected")]
    elif draft.declination_deg is not None:
        state = [(f"compass {format_declination(draft.declination_deg)}", "accent")]
    titled = [("Mask editor", "heading"), ("  ", "text"), *state]
    panel.write_spans(0, 0, first_fitting(panel.width, titled, state))


def _draw_cursor_line(panel: Grid, draft: Draft) -> None:
    azimuth = f"{round(draft.azimuth_deg, 1):g}°"
    elevation = f"{round(draft.elevation_deg, 1):g}°"
    step = f"{ANTENNA_STEPS_M[draft.step_deg]:g} m" if draft.on_antenna else f"{draft.step_deg:g}°"

    where = [("az ", "muted"), (azimuth, "strong"), ("  el ", "muted"), (elevation, "strong")]
    with_step = [*where, ("  step ", "muted"), (step, "text")]
    labelled = [("cursor ", "muted"), *with_step]
    panel.write_spans(0, 1, first_fitting(panel.width, labelled, with_step, where))


def _draw_parts_and_note(
    panel: Grid, y: int, frame: Frame, draft: Draft, costs: Costs | None
) -> None:
    """Fill the panel from row `y` down with the list of parts, and a note if there is room."""
    part_count = len(draft.mask.parts)
    list_rows = panel.height - y
    note = wrapped(_note(frame, draft), panel.width)

    # An obstacle's measurements stand only in the note, so the list gives up some rows to it.
    overflows = part_count + len(note) > list_rows
    if draft.mask.obstacles and overflows and list_rows >= _FEWEST_LIST_ROWS + _SHORT_NOTE_ROWS:
        note = note[:_SHORT_NOTE_ROWS]
        list_rows -= len(note)
    _draw_parts(panel, y, list_rows, draft, costs)

    note_y = y + min(part_count, list_rows)
    spare_rows = panel.height - note_y - len(note)
    if part_count and spare_rows > 0:
        note_y += 1  # A blank row sets it off from the list.
    if spare_rows >= 0:
        panel.write_lines(0, note_y, note, "muted")


def _draw_parts(panel: Grid, y: int, page_rows: int, draft: Draft, costs: Costs | None) -> None:
    """List the page of parts that holds the selected one, with the share that each hides."""
    width = min(panel.width, _WIDEST_LIST)
    page = (draft.selected or 0) // page_rows
    first = page * page_rows
    for row, part in enumerate(draft.mask.parts[first : first + page_rows]):
        index = first + row
        share = ""
        if costs is not None and width >= NARROW:
            share = f" {format_percent(costs.each[index].lost_share)}"

        is_selected = index == draft.selected
        pointer = "►" if is_selected else " "
        role = "accent+bold" if is_selected else "text"
        label_width = width - len(share)
        label = shortened(f"{pointer}{index + 1:2}. {_listed_name(part)}", label_width)
        panel.write_spans(0, y + row, [(padded(label, label_width), role), (share, "warning")])


def _listed_name(part: Part) -> str:
    if isinstance(part, Curtain) and not part.name:
        return format_curtain(part)
    return name_of(part)


def _note(frame: Frame, draft: Draft) -> str:
    """What was measured of the selected obstacle, or else advice."""
    key = frame.keymap.shown
    mask = draft.mask
    if draft.on_antenna:
        if not mask.obstacles:
            return "Its height matters only to what has a distance, such as a wall or a tree."
        return (
            f"{key('mask_raise')} and {key('mask_lower')} show what a taller or shorter pole buys."
        )
    if draft.part is not None and not isinstance(draft.part, Curtain):
        return describe(draft.part, named=False)
    if mask.obstacles:
        return f"{key('mask_next')} selects one, and {key('mask_type')} changes it."
    if mask.curtains:
        return f"To hang one overhead, press {key('mask_resize')} twice and raise its bottom."
    return (
        f"Press {key('mask_add')} to draw a curtain here, "
        f"or {key('mask_survey')} for a wall, a tree or a horizon."
    )
