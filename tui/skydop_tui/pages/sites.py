"""A page's section on its sites: where each is, what stands round it, and its skyplot."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from skydop_engine.geodesy.timescales import DAY_S, HOUR_S
from skydop_engine.jobs import Job, part
from skydop_engine.masks.mask import Horizon, Mask, Part
from skydop_engine.planning.costs import Cost
from skydop_engine.planning.span import Period, Span
from skydop_engine.sky.paths import Paths, PathStretch, paths
from skydop_engine.sky.scene import Scene
from skydop_engine.wording import counted
from skydop_tui.inputs.plan import Survey
from skydop_tui.notation.coordinates import format_coordinates, format_observer
from skydop_tui.notation.durations import format_duration
from skydop_tui.notation.masks import describe, format_readings, format_unknown
from skydop_tui.notation.numbers import format_percent
from skydop_tui.notation.times import Calendar
from skydop_tui.pages.drawing import blocks
from skydop_tui.pages.drawing.markup import Child, tag
from skydop_tui.pages.drawing.skyplot import skyplot, skyplot_key
from skydop_tui.verdicts.plan import MIN_SHOWN_LOSS_S, costliest_first

_MAX_SITES_WITH_FULL_TRACKS = 6  # With more, a day of tracks for each would make the page large.
_MAX_MARKED_S = 4 * HOUR_S  # Any longer, and bold tracks would cover the plot.
_FAINT_PROGRESS_SHARE = 0.8  # Of the work on a site's tracks. The bold ones take the rest.

_MAX_READINGS_LENGTH = 300  # In characters; more would not fit beside the plot.
_MAX_OBSTACLES_BESIDE_PLOT = 6
_MAX_OBSTACLES_LISTED = 20  # The list must fit on a sheet along with the basis.


class SiteSheet(NamedTuple):
    """What a page says of one site. `site` is its index in the survey.

    The tracks of the period `marked_s` are drawn bold.
    """

    site: int
    heading: str
    facts: Mapping[str, str]
    costs: Sequence[Cost]
    marked_s: Period | None


class _SiteTracks(NamedTuple):
    """The tracks of one skyplot. At least one of the two kinds is there."""

    faint: Paths | None
    bold: Paths | None

    @property
    def faint_stretches(self) -> list[PathStretch]:
        return self.faint.stretches if self.faint else []

    @property
    def bold_stretches(self) -> list[PathStretch]:
        return self.bold.stretches if self.bold else []


def site_blocks(
    survey: Survey, sheets: Sequence[SiteSheet], marked: str, common: bool
) -> Job[list[Element]]:
    """The blocks of the section on sites. `marked` is what the key calls the bold tracks.

    If `common`, the sites observe together, as on a baseline. They then share one marked period,
    and a satellite that one cannot see counts as hidden at all.
    """
    groups = [sheets] if common else [[sheet] for sheet in sheets]
    full_tracks = len(sheets) <= _MAX_SITES_WITH_FULL_TRACKS

    cards: list[Element] = []
    for index, group in enumerate(groups):
        start_share, end_share = index / len(groups), (index + 1) / len(groups)
        scenes = [survey.scenes[sheet.site] for sheet in group]
        job = _tracks(scenes, survey.span, group[0].marked_s, full_tracks=full_tracks)
        group_tracks = yield from part(job, start_share, end_share)

        for sheet, scene, tracks in zip(group, scenes, group_tracks, strict=True):
            plot = _plot(scene, sheet, tracks)
            caption = _caption(scene, survey.setup.calendar, tracks, shared=len(group) > 1)
            cards += _card(scene, sheet, plot, (_key(scene, tracks, marked), caption))
            yield end_share

    # Only the first card is inside the section, so that the last can be kept with what follows.
    title = "Sites" if len(sheets) > 1 else "Site"
    return [blocks.section(title, cards[0]), *cards[1:]]


def _tracks(
    scenes: Sequence[Scene], span: Span, marked_s: Period | None, *, full_tracks: bool
) -> Job[list[_SiteTracks]]:
    """The tracks at each of some sites that observe together."""
    faint: Sequence[Paths | None] = [None] * len(scenes)
    faint_periods_s = _faint_periods_s(span, marked_s, full_tracks=full_tracks)
    if faint_periods_s:
        faint = yield from part(paths(scenes, faint_periods_s), 0, _FAINT_PROGRESS_SHARE)

    bold: Sequence[Paths | None] = [None] * len(scenes)
    if marked_s is not None:
        bold_periods_s = [_shortened(marked_s, _MAX_MARKED_S)]
        bold = yield from part(paths(scenes, bold_periods_s), _FAINT_PROGRESS_SHARE, 1)

    return list(map(_SiteTracks, faint, bold, strict=True))


def _faint_periods_s(span: Span, marked_s: Period | None, *, full_tracks: bool) -> list[Period]:
    """The periods whose tracks are drawn faint. Full tracks start on the day that is marked.

    Without `full_tracks` there are none, unless nothing is marked: then an hour is drawn.
    """
    if marked_s is None:
        periods_s = _periods_from_day_of(span, span.start_s)
        return periods_s if full_tracks else [_shortened(periods_s[0], HOUR_S)]

    marked_start_s, _ = marked_s
    return _periods_from_day_of(span, marked_start_s) if full_tracks else []


def _periods_from_day_of(span: Span, time_s: float) -> list[Period]:
    """A span's periods, less the whole days before a time in it."""
    whole_days = (time_s - span.start_s) // DAY_S
    from_s = span.start_s + whole_days * DAY_S
    return [(max(start_s, from_s), end_s) for start_s, end_s in span.periods_s if end_s > from_s]


def _shortened(period_s: Period, longest_s: float) -> Period:
    start_s, end_s = period_s
    return start_s, min(end_s, start_s + longest_s)


def _listed_costs(sheet: SiteSheet) -> list[Cost]:
    """The obstacles that get a number, in the order of their numbers."""
    return costliest_first(sheet.costs)[:_MAX_OBSTACLES_LISTED]


def _drawn_mask(scene: Scene) -> Mask | None:
    return None if scene.whole_sphere else scene.mask


def _plot(scene: Scene, sheet: SiteSheet, tracks: _SiteTracks) -> Element:
    return skyplot(
        f"Skyplot of {sheet.heading}",
        _drawn_mask(scene),
        numbered=[cost.obstacle for cost in _listed_costs(sheet)],
        tracks=tracks.faint_stretches,
        marked=tracks.bold_stretches,
    )


def _key(scene: Scene, tracks: _SiteTracks, marked_meaning: str) -> Element:
    stretches = tracks.faint_stretches + tracks.bold_stretches
    if not tracks.bold_stretches:
        marked_meaning = ""
    return skyplot_key(_drawn_mask(scene), stretches, marked_meaning)


def _caption(
    scene: Scene, calendar: Calendar, tracks: _SiteTracks, *, shared: bool
) -> Element | None:
    """The sentences under a skyplot. `shared` says that other sites' masks hide tracks too."""
    sentences = []
    if tracks.faint:
        sentences.append(f"Tracks from {_format_period(calendar, tracks.faint)}.")
    if tracks.bold:
        sentences.append(f"Bold from {_format_period(calendar, tracks.bold)}, ending at the dots.")

    drawn = tracks.faint or tracks.bold
    assert drawn is not None
    if drawn.followed < drawn.eligible:
        sentences.append(f"Only {drawn.followed} of the {drawn.eligible:,} satellites are drawn.")
    if shared:
        sentences.append("A track counts as hidden when any of the sites cannot see it.")

    floor_deg = scene.mask.floor_deg
    if scene.whole_sphere:
        sentences.append("The centre is the zenith, and the rim the nadir.")
    elif floor_deg < 0:
        sentences.append(f"The rim is at {floor_deg:g}°, and the dark ring is the horizon.")
    return blocks.note(" ".join(sentences))


def _format_period(calendar: Calendar, drawn: Paths) -> str:
    first_s, last_s = calendar.whole_minutes_s(drawn.start_s, drawn.end_s)
    return calendar.format_range(first_s, last_s)


def _card(scene: Scene, sheet: SiteSheet, plot: Element, legend: Child) -> list[Element]:
    """A site's facts beside its skyplot. A long list of obstacles follows as a block of its own."""
    facts = blocks.facts({**sheet.facts, **_place_facts(scene)})
    obstacles = _obstacle_table(sheet)
    fit_beside = len(sheet.costs) <= _MAX_OBSTACLES_BESIDE_PLOT

    text = tag("div", tag("h3", sheet.heading), facts, obstacles if fit_beside else None)
    card = tag("div.site", tag("div.card", text, tag("figure", plot)), legend)
    if fit_beside:
        return [card]
    return [card, tag("div", obstacles)]


def _place_facts(scene: Scene) -> dict[str, str]:
    """The site's position and mask. An empty value is not shown."""
    observer = scene.observer
    if scene.whole_sphere:
        return {"Position": f"the Earth's centre, {format_observer(observer)}", "Mask": "none"}

    mask = scene.mask
    readings = "; ".join(filter(None, map(format_readings, mask.parts)))
    return {
        "Position": format_coordinates(observer, 6),
        "Height": f"{round(observer.height_m, 2):.10g} m" if observer.height_m else "",
        "Antenna": f"{round(mask.antenna_m, 3):g} m above the ground",
        "Cut-off": f"{mask.cutoff_deg:g}°",
        "Readings": readings if len(readings) <= _MAX_READINGS_LENGTH else "",
        "Obstacles": "" if mask.parts else "none given",
    }


def _obstacle_table(sheet: SiteSheet) -> Child:
    """The obstacles, the costliest first, under the numbers that they have in the skyplot."""
    costs = _listed_costs(sheet)
    if not costs:
        return None

    headings = ["", "obstacle", "sky lost"]
    columns = "<n>"
    shows_time = any(cost.regained_s >= MIN_SHOWN_LOSS_S for cost in costs)
    if shows_time:
        headings.append("time lost")
        columns += ">"

    rows = []
    for number, cost in enumerate(costs, 1):
        row = [
            tag("b", str(number)),
            _obstacle_cell(cost.obstacle),
            format_percent(cost.lost_share),
        ]
        if shows_time:
            row.append(format_duration(cost.regained_s))
        rows.append(row)
    table = blocks.table(headings, columns, rows)

    unlisted = len(sheet.costs) - len(costs)
    if not unlisted:
        return table
    more = counted(unlisted, "more obstacle")
    return table, blocks.note(f"The skyplot has {more}; none takes more than these.")


def _obstacle_cell(obstacle: Part) -> Child:
    """An obstacle's description, in phrases, so that a line breaks between two of them."""
    cell: list[Child] = []
    for phrase in re.split("(?<=[,:]) ", describe(obstacle)):
        cell += [tag("span.phrase", phrase), " "]
    if isinstance(obstacle, Horizon) and obstacle.unknown_deg:
        cell.append(tag("small", f"may be higher at {format_unknown(obstacle)}"))
    return cell
