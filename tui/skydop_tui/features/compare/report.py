"""Prints a comparison as a table, CSV or JSON. Only the table rounds times to whole minutes."""

import numpy as np

from skydop_engine.planning.comparison import Terms, Visit
from skydop_tui.canvas.grid import cells_of, wrapped
from skydop_tui.features.compare.panels import draw_sites, schedule_lines
from skydop_tui.features.compare.result import CompareResult
from skydop_tui.inputs.scene import Setup
from skydop_tui.kit.cli import output
from skydop_tui.notation.masks import name_of
from skydop_tui.notation.text import Remark
from skydop_tui.verdicts.plan import summary_json

_SITE_COLUMNS = (
    "rank", "name", "open_sky_percent", "median_pdop", "worst_pdop", "fewest_satellites",
    "good_minutes",
)  # fmt: skip
_VISIT_COLUMNS = ("visit", "start", "end", "visit_worst_pdop")


def print_table(setup: Setup, result: CompareResult, ascii_only: bool) -> None:
    """Print the verdict, the sites and the schedule; and the verdict again if it scrolls away."""
    from shutil import get_terminal_size

    width, span, calendar = output.terminal_width(), result.found.span, setup.calendar
    headline = result.headline(brief=len(cells_of(result.headline())) > 2 * width)
    answer = [line for text in (headline, result.advice()) for line in wrapped(text, width) if text]
    sites = draw_sites(result, width)
    ends_s = map(calendar.minute_start_s, (span.start_s, span.end_s))
    times = f"{calendar.format_range(*ends_s)}, every {span.step_s:g} s"
    orbits = f"{setup.dated}; model {setup.scene.model}"
    both = f"{orbits}; {times}"
    scene = [both] if len(cells_of(both)) <= width else [orbits, times]
    rest = ["", *wrapped(result.conditions(), width), *schedule_lines(result, width), ""]
    rest += [line for text in scene for line in wrapped(text, width)]
    if len(answer) + 1 + sites.height + len(rest) >= max(get_terminal_size().lines, 24):
        rest += ["", *answer]
    output.print_lines([*answer, ""], ascii_only)
    output.print_grid(sites, ascii_only)
    output.print_lines(rest, ascii_only)


def _ends_json(result: CompareResult, start_s: float, end_s: float) -> dict[str, object]:
    start, end = result.question.calendar.format_zoned(np.array([start_s, end_s]))
    return {"start": start, "end": end}


def _site_json(result: CompareResult, rank: int, site: int) -> dict[str, object]:
    found, usable_s = result.found, result.found.usable_s(site)
    return {
        "name": result.names[site],
        "rank": rank,
        "open_sky_percent": 100 * found.costs[site].open_share,
        **summary_json(found.plans[site].summary, result.question.calendar),
        "good_minutes": sum(end_s - start_s for start_s, end_s in usable_s) / 60,
        "windows": [_ends_json(result, *period_s) for period_s in usable_s],
        "costs": [
            {"obstacle": name_of(cost.obstacle), "lost_percent": 100 * cost.lost_share}
            for cost in found.costs[site].each
        ],
    }


def _visit_json(result: CompareResult, visit: Visit) -> dict[str, object]:
    return {
        "name": result.names[visit.site],
        **_ends_json(result, visit.stay.start_s, visit.stay.end_s),
        "worst_pdop": visit.stay.worst_pdop,
        "fewest_satellites": visit.stay.fewest_satellites,
    }


def _terms_json(terms: Terms) -> dict[str, object]:
    return {
        "max_pdop": terms.limits.max_pdop,
        "min_satellites": terms.limits.min_satellites,
        "min_minutes": terms.visit_s / 60,
        "travel_minutes": terms.travel_s / 60,
    }


def _impasse_json(result: CompareResult) -> dict[str, object] | None:
    """Each entry of `would_fit` holds just the flags to change."""
    if (impasse := result.impasse) is None:
        return None
    asked = _terms_json(result.found.terms)
    ways = [
        {key: value for key, value in _terms_json(terms).items() if value != asked[key]}
        for terms in impasse.other_terms
    ]
    if impasse.later_finish_s is not None:
        longer = result.question.reaching(impasse.later_finish_s)
        ways.append({"days": longer.days} if longer.days else {"hours": longer.hours})
    if impasse.rest and impasse.left_out:
        ways.append({"without": [result.names[site] for site in impasse.left_out]})
    return {
        "cause": impasse.cause.value,
        "text": result.reason(),
        "sites": [result.names[site] for site in impasse.obstacles],
        "would_fit": ways,
    }


def print_document(setup: Setup, result: CompareResult) -> None:
    found = result.found
    document = {
        "model": setup.scene.model.value,
        "verdict": f"{result.headline()} {result.advice()}".strip(),
        "limits": _terms_json(found.terms),
        "sites": [_site_json(result, *ranked) for ranked in enumerate(found.ranking, 1)],
        "schedule": [_visit_json(result, visit) for visit in found.visits],
        "exact": found.certain,
        "reason": _impasse_json(result),
        "orbits": setup.source(),
    }
    output.print_json(document)


def print_rows(result: CompareResult) -> None:
    """Print CSV: a row for each site, with its visit. What no row can say goes to stderr."""
    visits = {}
    for number, visit in enumerate(result.found.visits, 1):
        cells = number, *_ends_json(result, visit.stay.start_s, visit.stay.end_s).values()
        visits[visit.site] = dict(zip(_VISIT_COLUMNS, (*cells, visit.stay.worst_pdop), strict=True))
    ranked = enumerate(result.found.ranking, 1)
    rows = (_site_json(result, rank, site) | visits.get(site, {}) for rank, site in ranked)
    output.print_csv(_SITE_COLUMNS + _VISIT_COLUMNS, rows)
    if advice := result.advice():
        output.warn([Remark(f"{result.headline(brief=bool(visits))} {advice}")])
