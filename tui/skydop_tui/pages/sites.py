"""A page's section on its sites: where each is, what stands round it, and its skyplot."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from skydop_engine.geodesy.timescales import DAY_S, HOUR_S
from skydop_engine.jobs import Job, part
from skydop_engine.masks.mask import Horizon, Part
from skydop_engine.planning.costs import Cost
from skydop_engine.planning.span import Period, Span
from skydop_engine.sky.paths import Paths, paths
from skydop_engine.sky.scene import Scene
from skydop_tui.inputs.plan import Survey
from skydop_tui.notation.coordinates import format_coordinates, format_observer
from skydop_tui.notation.durations import format_duration
from skydop_tui.notation.masks import describe, format_readings, format_unknown
from skydop_tui.notation.numbers import format_percent
from skydop_tui.notation.text import counted
from skydop_tui.pages.drawing import blocks
from skydop_tui.pages.drawing.markup import Child, tag
from skydop_tui.pages.drawing.skyplot import skyplot, skyplot_key

_MOST_WITH_ALL_TRACKS = 6
_LONGEST_READINGS = 300  # In characters; more would not fit beside the plot.
_MOST_BESIDE, _MOST_LISTED = 6, 20  # Obstacles. The list must fit a sheet along with the basis.
_LONGEST_MARKED_S = 4 * HOUR_S  # Any longer, and bold tracks would cover the plot.


class SiteSheet(NamedTuple):
    """What a page says of one of a survey's sites. The tracks of `marked_s` stand out."""

    site: int
    heading: str
    facts: Mapping[str, str]
    costs: Sequence[Cost]
    marked_s: Period | None


def site_blocks(
    survey: Survey, sheets: Sequence[SiteSheet], marked: str, common: bool
) -> Job[list[Element]]:
    """The sites. `marked` names the marked time.

    If `common` they are a baseline: they share that time, and each hides what any other does.
    """
    groups, cards = [sheets] if common else [[sheet] for sheet in sheets], list[Element]()
    for done, group in enumerate(groups):
        scenes = [survey.scenes[sheet.site] for sheet in group]
        job = _tracks(scenes, survey.span, group[0].marked_s, len(sheets) <= _MOST_WITH_ALL_TRACKS)
        tracks = yield from part(job, done / len(groups), (done + 1) / len(groups))
        for sheet, (whole, bold) in zip(group, tracks, strict=True):
            cards += _card(survey, sheet, _figure(survey, sheet, whole, bold, marked, common))
            yield (done + 1) / len(groups)
    return [blocks.section("Sites" if len(sheets) > 1 else "Site", cards[0]), *cards[1:]]


def _tracks(
    scenes: Sequence[Scene], span: Span, marked_s: Period | None, all_day: bool
) -> Job[list[tuple[Paths | None, Paths | None]]]:
    """Each scene's plain and bold tracks. Unless `all_day`, an hour is drawn if none is marked."""
    none: Sequence[Paths | None] = [None] * len(scenes)
    plain = bold = none
    if all_day or marked_s is None:
        periods_s = _from_day_of(span, marked_s[0] if marked_s else span.start_s)
        job = paths(scenes, periods_s if all_day else [_cut(periods_s[0], HOUR_S)])
        plain = yield from part(job, 0, 0.8)
    if marked_s is not None:
        bold = yield from part(paths(scenes, [_cut(marked_s, _LONGEST_MARKED_S)]), 0.8, 1)
    return list(zip(plain, bold, strict=True))


def _cut(period_s: Period, longest_s: float) -> Period:
    return period_s[0], min(period_s[1], period_s[0] + longest_s)


def _from_day_of(span: Span, time_s: float) -> list[Period]:
    """A span's periods, less the whole days before a time in it."""
    from_s = span.start_s + (time_s - span.start_s) // DAY_S * DAY_S
    return [(max(start_s, from_s), end_s) for start_s, end_s in span.periods_s if end_s > from_s]


def _ranked(sheet: SiteSheet) -> list[Cost]:
    return sorted(sheet.costs, key=lambda cost: (-cost.lost_share, -cost.regained_s))[:_MOST_LISTED]


def _figure(
    survey: Survey,
    sheet: SiteSheet,
    whole: Paths | None,
    bold: Paths | None,
    marked: str,
    common: bool,
) -> tuple[Element, Child]:
    """A site's skyplot, and the key and the words that explain it."""
    scene, calendar = survey.scenes[sheet.site], survey.setup.calendar
    mask = None if scene.whole_sphere else scene.mask
    tracks, stressed = (some.stretches if some else [] for some in (whole, bold))
    description = f"Skyplot of {sheet.heading}"
    plot = skyplot(description, mask, [cost.obstacle for cost in _ranked(sheet)], tracks, stressed)

    def times(some: Paths) -> str:
        return calendar.format_range(*calendar.whole_minutes_s(some.start_s, some.end_s))

    some = whole or bold
    assert some is not None
    words = [f"Tracks from {times(whole)}."] if whole else []
    words += [f"Bold from {times(bold)}, ending at the dots."] if bold else []
    if some.followed < some.eligible:
        words.append(f"Only {some.followed} of the {some.eligible:,} satellites are drawn.")
    if common and len(survey.scenes) > 1:
        words.append("A track counts as hidden when any of the sites cannot see it.")
    if mask is None:
        words.append("The centre is the zenith, and the rim the nadir.")
    elif mask.floor_deg < 0:
        words.append(f"The rim is at {mask.floor_deg:g}°, and the dark ring is the horizon.")
    key = skyplot_key(mask, tracks + stressed, marked * bool(stressed))
    return plot, (key, blocks.note(" ".join(words)))


def _card(survey: Survey, sheet: SiteSheet, figure: tuple[Element, Child]) -> list[Element]:
    """A site's facts beside its skyplot. A long list of obstacles follows as a block of its own."""
    scene, (plot, legend) = survey.scenes[sheet.site], figure
    obstacles, beside = _obstacles(sheet), len(sheet.costs) <= _MOST_BESIDE
    facts = blocks.facts({**sheet.facts, **_place_facts(scene)})
    words = tag("div", tag("h3", sheet.heading), facts, obstacles if beside else None)
    card = tag("div.site", tag("div.card", words, tag("figure", plot)), legend)
    return [card] if beside else [card, tag("div", obstacles)]


def _place_facts(scene: Scene) -> dict[str, str]:
    observer, mask = scene.observer, scene.mask
    if scene.whole_sphere:
        return {"Position": f"the Earth's centre, {format_observer(observer)}", "Mask": "none"}
    readings = "; ".join(filter(None, map(format_readings, mask.parts)))
    return {
        "Position": format_coordinates(observer, 6),
        "Height": f"{round(observer.height_m, 2):.10g} m" if observer.height_m else "",
        "Antenna": f"{round(mask.antenna_m, 3):g} m above the ground",
        "Cut-off": f"{mask.cutoff_deg:g}°",
        "Readings": readings if len(readings) <= _LONGEST_READINGS else "",
        "Obstacles": "" if mask.parts else "none given",
    }


def _obstacles(sheet: SiteSheet) -> Child:
    """The obstacles, the costliest first, under the numbers that they have in the skyplot."""
    costs = _ranked(sheet)
    if not costs:
        return None
    timed = any(cost.regained_s >= 60 for cost in costs)
    rows = [
        [tag("b", str(number)), _described(cost.obstacle), format_percent(cost.lost_share)]
        + [format_duration(cost.regained_s)] * timed
        for number, cost in enumerate(costs, 1)
    ]
    headings = ["", "obstacle", "sky lost", *["time lost"] * timed]
    rest = len(sheet.costs) - len(costs)
    more = f"The skyplot has {counted(rest, 'more obstacle')}; none takes more than these."
    return blocks.table(headings, "<n>" + ">" * timed, rows), blocks.note(more * bool(rest))


def _described(obstacle: Part) -> Child:
    unknown = format_unknown(obstacle) if isinstance(obstacle, Horizon) else ""
    phrases = [
        (tag("span.phrase", text), " ") for text in re.split("(?<=[,:]) ", describe(obstacle))
    ]
    return phrases, tag("small", f"may be higher at {unknown}") if unknown else None
