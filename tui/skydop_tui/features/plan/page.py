"""A plan as a page to hand over."""

from xml.etree.ElementTree import Element

from skydop_engine.jobs import Job
from skydop_tui.features.plan.table import window_rows
from skydop_tui.inputs.plan import Survey
from skydop_tui.notation.durations import format_duration
from skydop_tui.notation.numbers import format_pdop, format_percent
from skydop_tui.pages.document import survey_page
from skydop_tui.pages.drawing import blocks
from skydop_tui.pages.drawing.markup import Child, tag
from skydop_tui.pages.drawing.time_axis import TimeAxis
from skydop_tui.pages.drawing.timeline import Row, timeline
from skydop_tui.pages.plans import bands_key, bands_of, charts_of
from skydop_tui.pages.sites import SiteSheet, site_blocks
from skydop_tui.verdicts.plan import DAY_HEADINGS, Verdict, format_limits

_MOST_WINDOWS = 60
_CHART_HEIGHTS = 140, 80  # Of the PDOP, and of the number of satellites.
_BASELINE = "Only satellites that all the sites see are counted, and the PDOP is the worst site's."
_FULLER_HEADINGS = {"typical": "typical PDOP", "worst": "worst PDOP", "fewest": "fewest in use"}


def plan_page(survey: Survey, verdict: Verdict) -> Job[str]:
    """The page of a verdict whose costs and remedies have been computed."""
    best_name = "best stretch" if verdict.plan.best else "longest window"
    sheets = [_sheet(verdict, site) for site in range(len(verdict.site_names))]
    sites = yield from site_blocks(survey, sheets, best_name, common=True)
    sections = [_charts(verdict, best_name), _days(verdict), _windows(verdict), *sites]
    return survey_page(
        survey, "GNSS observation plan", verdict.site_names, " + ", _answer(verdict), sections
    )


def _sheet(verdict: Verdict, site: int) -> SiteSheet:
    best = verdict.best
    return SiteSheet(
        site,
        heading=verdict.site_names[site],
        facts={},
        costs=[cost for cost in verdict.ranked_costs() if cost.site == site],
        marked_s=(best.start_s, best.end_s) if best else None,
    )


def _answer(verdict: Verdict) -> Child:
    """The verdict in sentences, and its main figures."""
    plan = verdict.plan
    sentences = [
        verdict.headline(),
        verdict.advice(),
        f"{verdict.figures()} {verdict.openness()}".strip(),
    ]
    if len(plan.scenes) > 1:
        sentences.append(_BASELINE)

    figures = {
        "Time in windows": format_duration(plan.good_s),
        "Typical PDOP": format_pdop(plan.summary.median_pdop),
        "Worst PDOP": format_pdop(plan.summary.worst_pdop),
        "Fewest satellites": str(plan.summary.fewest_satellites),
    }
    if verdict.costs is not None and verdict.costs.each:
        figures["Open sky"] = format_percent(verdict.costs.open_share)
    return blocks.verdict(bool(plan.windows), *sentences), blocks.figures(figures)


def _charts(verdict: Verdict, best_name: str) -> Element:
    plan = verdict.plan
    axis = TimeAxis(plan.span.start_s, plan.span.end_s, verdict.calendar)
    bands = bands_of(plan, verdict.best)
    (charts,), note = charts_of([plan], [bands], axis, _CHART_HEIGHTS)
    figure = tag(
        "figure",
        timeline(axis, "When the limits are met", [Row("Windows", bands)]),
        charts,
        bands_key([bands], best_name, "window", charts),
        note,
    )
    return blocks.section("Geometry over time", figure)


def _days(verdict: Verdict) -> Element | None:
    if verdict.request.days is None and len(verdict.days) < 2:
        return None
    headings = [_FULLER_HEADINGS.get(heading, heading) for heading in DAY_HEADINGS]
    rows = map(verdict.day_cells, verdict.days)
    return blocks.section("Day by day", blocks.table(headings, "<<>>>>>>", rows))


def _windows(verdict: Verdict) -> Element | None:
    """A table of the windows, unless the verdict has said that all or none of the time is good."""
    plan = verdict.plan
    if plan.always_good or not plan.windows:
        return None
    rows = window_rows(verdict, _MOST_WINDOWS)
    table = blocks.table(("when", "length", "worst PDOP", "fewest in use"), "<>>>", rows)
    note = None
    if len(rows) < len(plan.windows):
        note = blocks.note(f"These are the {len(rows)} longest of {len(plan.windows):,} windows.")
    return blocks.section(f"Windows at {format_limits(plan.limits)}", table, note)
