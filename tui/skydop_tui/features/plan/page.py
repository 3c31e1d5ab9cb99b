"""A plan as a page to hand over."""

from xml.etree.ElementTree import Element

from skydop_engine.jobs import Job
from skydop_tui.inputs.plan import Survey
from skydop_tui.notation.durations import format_duration
from skydop_tui.notation.numbers import format_dop, format_pdop, format_percent
from skydop_tui.pages.document import survey_page
from skydop_tui.pages.drawing import blocks
from skydop_tui.pages.drawing.markup import Child, tag
from skydop_tui.pages.drawing.time_axis import TimeAxis
from skydop_tui.pages.drawing.timeline import Row, timeline
from skydop_tui.pages.plans import bands_key, bands_of, charts_of
from skydop_tui.pages.sites import SiteSheet, site_blocks
from skydop_tui.verdicts.plan import DAY_HEADINGS, Verdict, format_limits

_MOST_WINDOWS = 60
_CHART_HEIGHTS = 140, 80
_BASELINE = "Only satellites that all the sites see are counted, and the PDOP is the worst site's."


def plan_page(survey: Survey, verdict: Verdict) -> Job[str]:
    """The page of a verdict whose costs and remedies have been computed."""
    best, costs = verdict.best, verdict.ranked_costs()
    best_s = (best.start_s, best.end_s) if best else None
    marked = "best stretch" if verdict.plan.best else "longest window"
    sheets = [
        SiteSheet(site, name, {}, [cost for cost in costs if cost.site == site], best_s)
        for site, name in enumerate(verdict.site_names)
    ]
    sites = yield from site_blocks(survey, sheets, marked, common=True)
    sections = _charts(verdict, marked), _days(verdict), _windows(verdict), *sites
    return survey_page(
        survey, "GNSS observation plan", verdict.site_names, " + ", _answer(verdict), sections
    )


def _answer(verdict: Verdict) -> Child:
    plan, summary = verdict.plan, verdict.plan.summary
    figures = {
        "Time in windows": format_duration(plan.good_s),
        "Typical PDOP": format_pdop(summary.median_pdop),
        "Worst PDOP": format_pdop(summary.worst_pdop),
        "Fewest satellites": str(summary.fewest_satellites),
    }
    if verdict.costs is not None and verdict.costs.each:
        figures["Open sky"] = format_percent(verdict.costs.open_share)
    sentences = (
        verdict.headline(),
        verdict.advice(),
        f"{verdict.figures()} {verdict.openness()}".strip(),
        _BASELINE * (len(plan.scenes) > 1),
    )
    return blocks.verdict(bool(plan.windows), *sentences), blocks.figures(figures)


def _charts(verdict: Verdict, marked: str) -> Element:
    plan = verdict.plan
    axis = TimeAxis(plan.span.start_s, plan.span.end_s, verdict.calendar)
    bands = bands_of(plan, verdict.best)
    (charts,), note = charts_of([plan], [bands], axis, _CHART_HEIGHTS)
    figure = tag(
        "figure",
        timeline(axis, "When the limits are met", [Row("Windows", bands)]),
        charts,
        bands_key([bands], marked, "window", charts),
        note,
    )
    return blocks.section("Geometry over time", figure)


def _days(verdict: Verdict) -> Element | None:
    if verdict.request.days is None and len(verdict.days) < 2:
        return None
    fuller = {"typical": "typical PDOP", "worst": "worst PDOP", "fewest": "fewest in use"}
    headings = [fuller.get(heading, heading) for heading in DAY_HEADINGS]
    rows = map(verdict.day_cells, verdict.days)
    return blocks.section("Day by day", blocks.table(headings, "<<>>>>>>", rows))


def _windows(verdict: Verdict) -> Element | None:
    """The windows in order of time; of very many, the longest. The verdict covers all or none."""
    plan = verdict.plan
    if plan.always_good or not plan.windows:
        return None
    longest = sorted(plan.windows, key=lambda window: -window.duration_s)[:_MOST_WINDOWS]
    rows = [
        (*verdict.period(w.start_s, w.end_s), format_dop(w.worst_pdop), str(w.fewest_satellites))
        for w in sorted(longest, key=lambda window: window.start_s)
    ]
    cut = f"These are the {len(rows)} longest of {len(plan.windows):,} windows."
    return blocks.section(
        f"Windows at {format_limits(plan.limits)}",
        blocks.table(("when", "length", "worst PDOP", "fewest in use"), "<>>>", rows),
        blocks.note(cut * (len(rows) < len(plan.windows))),
    )
