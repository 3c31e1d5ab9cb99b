"""A comparison as a page to hand over."""

from collections.abc import Sequence
from dataclasses import replace
from xml.etree.ElementTree import Element

from skydop_engine.jobs import Job
from skydop_engine.wording import counted
from skydop_tui.features.compare import wording
from skydop_tui.features.compare.result import CompareResult
from skydop_tui.inputs.plan import Survey
from skydop_tui.notation.durations import format_duration
from skydop_tui.pages.document import survey_page
from skydop_tui.pages.drawing import blocks
from skydop_tui.pages.drawing.markup import tag
from skydop_tui.pages.drawing.time_axis import Bands, TimeAxis
from skydop_tui.pages.drawing.timeline import Row, timeline
from skydop_tui.pages.plans import bands_key, bands_of, charts_of
from skydop_tui.pages.sites import SiteSheet, site_blocks

_TIMELINE_COLUMNS = 24  # A visit then takes up a twelfth of the timeline, if all of them fit.
_CHART_HEIGHTS = 70, 45  # Of the PDOP, and of the number of satellites.
_MOST_SITES_IN_HEADLINE = 6
_GOOD = "within the limits"


def comparison_page(survey: Survey, result: CompareResult) -> Job[str]:
    """A result's page, with its sites in the order of their visits."""
    found = result.found
    campaign = result.campaign
    if not found.visits and result.impasse is None:
        impasse = yield from campaign.explain(found)
        result = replace(result, impasse=impasse)
    request = replace(campaign.request, min_minutes=found.terms.visit_s / 60)
    survey = survey._replace(places=campaign.places, scenes=campaign.scenes, request=request)

    order = result.visiting_order
    sheets = [_sheet(result, site, number) for number, site in enumerate(order, 1)]
    bands = []
    for site in order:
        visit = result.visit_to(site)
        bands.append(bands_of(found.plans[site], visit.stay if visit else None))
        yield 0.0  # The dashboard takes keys between one site and the next.
    sites = yield from site_blocks(survey, sheets, "during the visit", common=False)

    sections = (
        _schedule(result),
        _timeline(result, sheets, bands),
        _ranking(result),
        _charts(result, sheets, bands),
        *sites,
    )
    names = [result.names[site] for site in order]
    return survey_page(survey, "GNSS site comparison", names, ", ", _answer(result), sections)


def _answer(result: CompareResult) -> Element:
    fits = bool(result.found.visits)
    too_many_to_list = fits and len(result.names) > _MOST_SITES_IN_HEADLINE
    return blocks.verdict(
        fits,
        wording.headline(result, brief=too_many_to_list),
        wording.advice(result),
        f"{wording.conditions(result)}.",
    )


def _sheet(result: CompareResult, site: int, number: int) -> SiteSheet:
    heading = result.names[site]
    facts = {"Visit": "none scheduled", "Usable": "never"}
    stay_s = None
    if visit := result.visit_to(site):
        heading = f"{number}. {heading}"
        stay_s = visit.stay.start_s, visit.stay.end_s
        facts["Visit"] = result.period(*stay_s)
    if usable_s := result.found.usable_s(site):
        windows = counted(len(usable_s), "window")
        facts["Usable"] = f"{format_duration(result.good_s(site))}, in {windows}"
    return SiteSheet(site, heading, facts, result.found.costs[site].each, stay_s)


def _schedule(result: CompareResult) -> Element | None:
    rows = result.visit_rows()
    if not rows:
        return None
    headings = ("No.", "site", "visit", "worst PDOP", "fewest in use", "wait before")
    column_count = len(rows[0])
    table = blocks.table(headings[:column_count], "<nt>>>"[:column_count], rows)
    title = "Schedule" if result.found.visits else "Schedule of the sites that fit"
    return blocks.section(title, table)


def _timeline(
    result: CompareResult, sheets: Sequence[SiteSheet], bands: Sequence[Bands]
) -> Element:
    span = result.timeline_span(_TIMELINE_COLUMNS)
    title = "Timeline"
    if span != result.found.span:
        title += f": the first {format_duration(span.length_s)}"

    axis = TimeAxis(span.start_s, span.end_s, result.campaign.calendar)
    rows = [Row(sheet.heading, shaded) for sheet, shaded in zip(sheets, bands, strict=True)]
    pictures = timeline(axis, "When each site is within the limits, and its visit", rows)
    key = bands_key(bands, "visit", _GOOD)
    return blocks.section(title, [tag("figure", picture, key) for picture in pictures])


def _ranking(result: CompareResult) -> Element:
    headings = ("rank", "site", "open sky", "typical PDOP", "worst PDOP", "fewest in use")
    ranked = enumerate(result.found.ranking, 1)
    rows = [[str(rank), *result.site_cells(site)] for rank, site in ranked]
    note = blocks.note(
        "These figures are of the whole span. "
        "Open sky is the share of the satellite-time that no obstacle hides."
    )
    return blocks.section("Sites by their open sky", blocks.table(headings, "<n>>>>", rows), note)


def _charts(result: CompareResult, sheets: Sequence[SiteSheet], bands: Sequence[Bands]) -> Element:
    span = result.found.span
    plans = [result.found.plans[sheet.site] for sheet in sheets]
    axis = TimeAxis(span.start_s, span.end_s, result.campaign.calendar)
    charts, note = charts_of(plans, bands, axis, _CHART_HEIGHTS)
    figures = [
        tag("figure", tag("h3", sheet.heading), site_charts)
        for sheet, site_charts in zip(sheets, charts, strict=True)
    ]
    key = tag("div.lead", bands_key(bands, "visit", _GOOD, charts[0]), note)
    figures[0].insert(0, key)
    return blocks.section("Geometry over time", figures)
