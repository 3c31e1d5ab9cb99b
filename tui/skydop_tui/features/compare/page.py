"""A comparison as a page to hand over."""

from collections.abc import Sequence
from dataclasses import replace
from xml.etree.ElementTree import Element

from skydop_engine.jobs import Job
from skydop_tui.features.compare.result import CompareResult
from skydop_tui.inputs.plan import Survey
from skydop_tui.notation.durations import format_duration
from skydop_tui.notation.text import counted
from skydop_tui.pages.document import survey_page
from skydop_tui.pages.drawing import blocks
from skydop_tui.pages.drawing.markup import tag
from skydop_tui.pages.drawing.time_axis import Bands, TimeAxis
from skydop_tui.pages.drawing.timeline import Row, timeline
from skydop_tui.pages.plans import bands_key, bands_of, charts_of
from skydop_tui.pages.sites import SiteSheet, site_blocks

_TIMELINE_COLUMNS = 24  # A visit then takes up a twelfth of the timeline, if all of them fit.
_CHART_HEIGHTS = 70, 45
_MOST_IN_HEADLINE = 6
_GOOD = "within the limits"


def comparison_page(survey: Survey, result: CompareResult) -> Job[str]:
    """An result's page, with its sites in the order of their visits."""
    found, question = result.found, result.question
    if not found.visits and result.impasse is None:
        result = replace(result, impasse=(yield from question.explain(found)))
    request = replace(question.request, min_minutes=found.terms.visit_s / 60)
    survey = survey._replace(places=question.places, scenes=question.scenes, request=request)
    stays = {visit.site: visit.stay for visit in result.visits}
    order = result.in_turn
    sheets = [_sheet(result, site, number) for number, site in enumerate(order, 1)]
    bands = []
    for site in order:
        bands.append(bands_of(found.plans[site], stays.get(site)))
        yield 0.0
    sites = yield from site_blocks(survey, sheets, "during the visit", common=False)
    headline = result.headline(brief=bool(found.visits) and len(order) > _MOST_IN_HEADLINE)
    answer = blocks.verdict(
        bool(found.visits), headline, result.advice(), f"{result.conditions()}."
    )
    sections = (
        _schedule(result),
        _timeline(result, sheets, bands),
        _ranking(result),
        _charts(result, sheets, bands),
        *sites,
    )
    names = [result.names[site] for site in order]
    return survey_page(survey, "GNSS site comparison", names, ", ", answer, sections)


def _sheet(result: CompareResult, site: int, number: int) -> SiteSheet:
    found, name = result.found, result.names[site]
    visit, usable_s = result.visit_to(site), found.usable_s(site)
    stay_s = (visit.stay.start_s, visit.stay.end_s) if visit else None
    usable = format_duration(sum(end_s - start_s for start_s, end_s in usable_s))
    facts = {
        "Visit": result.period(*stay_s) if stay_s else "none scheduled",
        "Usable": f"{usable}, in {counted(len(usable_s), 'window')}" if usable_s else "never",
    }
    heading = f"{number}. {name}" if visit else name
    return SiteSheet(site, heading, facts, found.costs[site].each, stay_s)


def _schedule(result: CompareResult) -> Element | None:
    if not (rows := result.visit_rows()):
        return None
    headings = ("No.", "site", "visit", "worst PDOP", "fewest in use", "wait before")
    count = len(headings) - (not any(row[-1] for row in rows))
    table = blocks.table(headings[:count], "<nt>>>"[:count], (row[:count] for row in rows))
    return blocks.section("Schedule" + " of the sites that fit" * (not result.found.visits), table)


def _timeline(
    result: CompareResult, sheets: Sequence[SiteSheet], bands: Sequence[Bands]
) -> Element:
    span = result.timeline(_TIMELINE_COLUMNS)
    axis = TimeAxis(span.start_s, span.end_s, result.question.calendar)
    rows = [Row(sheet.heading, shaded) for sheet, shaded in zip(sheets, bands, strict=True)]
    pictures = timeline(axis, "When each site is within the limits, and its visit", rows)
    part = f": the first {format_duration(span.length_s)}" * (span != result.found.span)
    key = bands_key(bands, "visit", _GOOD)
    return blocks.section(f"Timeline{part}", (tag("figure", each, key) for each in pictures))


def _ranking(result: CompareResult) -> Element:
    headings = ("rank", "site", "open sky", "typical PDOP", "worst PDOP", "fewest in use")
    ranked = enumerate(result.found.ranking, 1)
    rows = ([str(rank), *result.site_cells(site)] for rank, site in ranked)
    meaning = "Open sky is the share of the satellite-time that no obstacle hides."
    note = blocks.note(f"These figures are of the whole span. {meaning}")
    return blocks.section("Sites by their open sky", blocks.table(headings, "<n>>>>", rows), note)


def _charts(result: CompareResult, sheets: Sequence[SiteSheet], bands: Sequence[Bands]) -> Element:
    span, plans = result.found.span, [result.found.plans[sheet.site] for sheet in sheets]
    axis = TimeAxis(span.start_s, span.end_s, result.question.calendar)
    charts, note = charts_of(plans, bands, axis, _CHART_HEIGHTS)
    figures = [
        tag("figure", tag("h3", sheet.heading), pair)
        for sheet, pair in zip(sheets, charts, strict=True)
    ]
    figures[0].insert(0, tag("div.lead", bands_key(bands, "visit", _GOOD, charts[0]), note))
    return blocks.section("Geometry over time", figures)
