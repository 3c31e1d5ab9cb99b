"""Draws the Compare view: the verdict, the ranked sites, the schedule and the sky at a visit."""

from collections.abc import Sequence

from skydop_tui.canvas.grid import Box, Grid, Hotspot, StyledText, shortened, wrapped
from skydop_tui.features.compare.panels import draw_sites, schedule_lines
from skydop_tui.features.compare.result import CompareResult
from skydop_tui.features.compare.skies import draw_skies
from skydop_tui.features.compare.state import CompareViewState
from skydop_tui.inputs.plan import PLAN_STEP_S
from skydop_tui.kit.state import chrome
from skydop_tui.kit.state.frame import Frame
from skydop_tui.kit.state.notices import Notice
from skydop_tui.notation.durations import format_duration
from skydop_tui.notation.masks import name_of
from skydop_tui.notation.numbers import format_percent

_HINTS = (
    ("compare_sites", "sites"),
    ("limits", "limits"),
    ("compare_up compare_down", "select"),
    ("compare_go", "go there"),
    ("go_to_time", "start"),
    ("save_page", "page"),
    ("compare_zoom", "zoom"),
    ("compare_earlier compare_later", "visits"),
    chrome.VIEWS,
)
_SKY_FROM_COLUMNS, _LEAST_SKY_ROWS, _USUAL_SKY_ROWS = 64, 9, 11
_SKY_COLUMNS, _WIDEST_SCHEDULE = 26, 60


def draw_compare_view(frame: Frame, state: CompareViewState, size: tuple[int, int]) -> Grid:
    width, height = size
    grid = Grid(width, height)
    chrome.draw_status(grid, frame)
    chrome.draw_scene_line(grid, frame)
    if state.result is not None:
        grid.paste(0, 2, _draw_body(frame, state, state.result, (width, height - 3)))
    elif state.chosen:
        grid.write(1, 2, f"Comparing… {_progress(frame)}", "warning")
    else:
        first, *rest = _empty_texts(frame, state.saved)
        lines = [line for text in rest for line in ("", *wrapped(text, min(width - 2, 76)))]
        grid.write(1, 3, first, "strong")
        grid.write_lines(1, 4, lines)
    caution = Notice(state.caution, problem=True) if state.caution else None
    chrome.draw_footer(grid, frame, _HINTS, standing=caution or chrome.rotation_notice(frame))
    return grid


def _progress(frame: Frame) -> str:
    return f"{frame.jobs.progress * 10 // 1 * 10:.0f} %"


def _empty_texts(frame: Frame, saved: int) -> list[str]:
    key = frame.keymap.shown
    if saved:
        return ["No sites are picked.", f"Press {key('compare_sites')} to pick saved sites."]
    return [
        "There are no saved sites to compare.",
        f"Press {key('sky_view')} for the Sky view. There {key('place')} sets a place, "
        f"{key('mask')} edits its obstacles, and {key('save_site')} saves it as a site.",
        f"Then {key('compare_view')} ranks the sites, and finds the order in which to visit them.",
    ]


def _answer_lines(frame: Frame, result: CompareResult, width: int, rows: int) -> list[StyledText]:
    """The verdict and the advice, with their roles, in the fullest wording that fits."""
    fits, advice = bool(result.found.visits), result.advice()
    if not fits and result.impasse is None and frame.jobs.working_on("impasse"):
        advice = "Trying other limits…"
    keys = frame.keymap.shown("limits"), frame.keymap.shown("compare_sites")
    hint = " {} sets the limits, and {} the sites.".format(*keys) * bool(result.impasse)
    advice += hint * (len(wrapped(advice + hint, width)) <= 2)
    wordings = (
        (result.headline(), advice),
        (result.headline(brief=True), advice),
        (result.headline(brief=True), result.advice(brief=True)),
    )
    for first, second in wordings:
        lines = [(line, "strong" if fits else "warning") for line in wrapped(first, width)]
        lines += [(line, "text") for line in wrapped(second, width) if second]
        if len(lines) <= rows:
            return lines
    return [*lines[: rows - 1], (shortened(f"{lines[rows - 1][0]}…", width), "text")]


def _draw_body(
    frame: Frame, state: CompareViewState, result: CompareResult, size: tuple[int, int]
) -> Grid:
    (width, height), count = size, len(result.names)
    grid, gap = Grid(width, height), int(height >= 18)
    most = (2 + 2 * (width < 76) if result.found.visits else 4 + (width < 76)) + (height >= 27)
    answer = _answer_lines(frame, result, width - 2, most)
    for y, line in enumerate(answer):
        grid.write(1, y, *line)

    y = len(answer) + gap
    beside = width >= _SKY_FROM_COLUMNS and height - y - gap - min(count, 3) - 2 >= _LEAST_SKY_ROWS
    room = height - y - gap - 2
    below = max(min(_USUAL_SKY_ROWS, room - 3), room // 2) if beside else room // 2
    sites = draw_sites(result, width - 2, state.whole_span)
    y += _paste_list(grid, y, sites, result.found.ranking, state.site, max(room - below, 2)) + gap

    left = min(width - _SKY_COLUMNS - 3, max(width * 2 // 5, 52), _WIDEST_SCHEDULE)
    left = left if beside else width - 2
    grid.paste(0, y, _draw_schedule(frame, result, state.site, (left, height - y)))
    if beside:
        area = width - left - 3, height - y
        grid.paste(left + 2, y, draw_skies(result, state.site, area, frame.cell_aspect))
    return grid


def _paste_list(grid: Grid, y: int, table: Grid, sites: Sequence[int], site: int, room: int) -> int:
    """Paste a table with a row for each site, scrolled to the selected one; return the rows used.

    Its first row, and any after those of the sites, always show.
    """
    at, room = sites.index(site) if site in sites else 0, min(room, len(sites))
    first = min(max(at - room // 2, 0), len(sites) - room)
    rows = [0, *range(first + 1, first + room + 1), *range(len(sites) + 1, table.height)]
    for line, row in enumerate(rows, y):
        grid.write_spans(1, line, table.spans(row))
    for line, one in enumerate(sites[first : first + room], y + 1):
        grid.hotspots.append(Hotspot(Box(0, line, table.width + 1, 1), "site", [one]))
        if one == site:
            grid.write(0, line, "►", "accent+bold")
            roles = grid.roles[line]
            roles[1 : table.width + 1] = [
                "accent+bold" if role == "text" else role for role in roles[1 : table.width + 1]
            ]
    if room < len(sites) < table.height - 1:
        grid.write(1, y + room + 1, f"{first + 1}–{first + room} of {len(sites)}", "muted")
    if first:
        grid.write(0, y, "↑", "muted")
    if first + room < len(sites) and sites[first + room - 1] != site:
        grid.write(0, y + room, "↓", "muted")
    return len(rows)


def _draw_schedule(frame: Frame, result: CompareResult, site: int, size: tuple[int, int]) -> Grid:
    """The visits, what they keep to, and in any room that is left more about the selected site."""
    (width, height), step_s = size, result.found.span.step_s
    grid, y = Grid(width + 1, height), 0
    terms = result.conditions()
    model = f"model {frame.scene.model}" + f", every {step_s:g} s" * (step_s != PLAN_STEP_S)
    notes = wrapped(f"{terms}; {model}", width)
    if len(notes) > len(apart := wrapped(terms, width)):
        notes = [*apart, model]
    if lines := schedule_lines(result, width):
        table = Grid(width, len(lines))
        table.write_lines(0, 0, lines[:1], "heading")
        table.write_lines(0, 1, lines[1:])
        room = max(height - 1 - len(notes), min(3, height - 1), 1)
        y = _paste_list(grid, 0, table, [visit.site for visit in result.visits], site, room)
    y += 0 < y < height - len(notes)
    grid.write_lines(1, y, notes, "muted")
    y += len(notes) + 1
    details = _details(result, site, width)
    if len(details) > height - y:
        details = [*details[: max(height - y - 1, 0)], [("  …", "muted")]]
    for row, spans in enumerate(details if len(details) > 2 or height - y > 1 else (), y):
        grid.write_spans(1, row, spans)
    return grid


def _details(result: CompareResult, site: int, width: int) -> list[list[StyledText]]:
    """A site's time in windows, what each of its obstacles takes, and its windows."""
    found, calendar = result.found, result.question.calendar
    usable_s = found.usable_s(site)
    good = format_duration(sum(end_s - start_s for start_s, end_s in usable_s))
    good = f" is good for {good} of {format_duration(found.span.planned_s)}"
    good = " is good throughout" if found.plans[site].always_good else good
    good = good if usable_s else " has no window as long as a visit"
    lines = [[(shortened(result.names[site], width - len(good)), "strong"), (good, "text")]]
    for cost in sorted(found.costs[site].each, key=lambda cost: -cost.lost_share):
        loss = f" takes {format_percent(cost.lost_share)}"
        name = shortened(name_of(cost.obstacle), width - 2 - len(loss))
        lines.append([(f"  {name}", "text"), (loss, "warning")])
    for period_s in () if found.plans[site].always_good else usable_s[:100]:
        start_s, end_s = calendar.whole_minutes_s(*period_s)
        length = f"  {format_duration(end_s - start_s)}"
        lines.append([(f"  {result.period(start_s, end_s)}", "good"), (length, "muted")])
    return lines
