"""Prints a plan as CSV or JSON. Epochs are streamed in batches, however many there are."""

import csv
import sys
from collections.abc import Iterator

import numpy as np

from skydop_engine.jobs import slices
from skydop_engine.masks.mask import Curtain
from skydop_engine.planning.costs import Cost
from skydop_engine.planning.plan import Plan
from skydop_engine.planning.windows import Limits, Window
from skydop_tui.inputs.scene import Setup
from skydop_tui.kit.cli.output import period_json, print_json
from skydop_tui.kit.cli.progress import progress_bar
from skydop_tui.notation.masks import name_of
from skydop_tui.notation.times import Calendar
from skydop_tui.verdicts.plan import Day, Verdict, summary_json

_DOPS = ("gdop", "pdop", "hdop", "vdop", "tdop")
_COLUMNS = ("time", "satellites", *_DOPS)
_EPOCHS_PER_BATCH = 5000


def _epochs(plan: Plan, calendar: Calendar) -> Iterator[tuple[object, ...]]:
    """The values of `_COLUMNS` at each epoch, with None where there is no DOP."""
    with progress_bar("writing", hidden=sys.stdout.isatty()) as show:
        for batch in slices(plan.span.count, _EPOCHS_PER_BATCH):
            series = plan.epochs.series(batch)
            times = calendar.format_zoned(plan.span.times_s(batch))
            dops = np.array([getattr(series, kind) for kind in _DOPS])
            cells = dops.astype(object)
            cells[np.isnan(dops)] = None
            yield from zip(times, series.satellites.tolist(), *cells.tolist(), strict=True)
            show(batch.stop / plan.span.count)


def print_epochs(plan: Plan, calendar: Calendar) -> None:
    """Print CSV. The rows hold no text from the user, so they skip `print_csv`'s escaping."""
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(_COLUMNS)
    writer.writerows(_epochs(plan, calendar))


def print_document(setup: Setup, verdict: Verdict) -> None:
    """Print JSON, for a verdict whose costs and remedies have been computed."""
    plan = verdict.plan
    calendar = setup.calendar
    assert verdict.costs is not None
    summary = summary_json(plan.summary, calendar)
    summary["open_sky_percent"] = 100 * verdict.costs.open_share
    document = {
        "model": setup.scene.model.value,
        "summary": summary,
        "epochs": (dict(zip(_COLUMNS, row, strict=True)) for row in _epochs(plan, calendar)),
        "windows": [_window_json(window, calendar) for window in plan.windows],
        "best": _window_json(plan.best, calendar),
        "days": [_day_json(day, calendar) for day in verdict.days],
        "costs": [_cost_json(cost, verdict.site_names[cost.site]) for cost in verdict.costs.each],
        "would_fit": [_limits_json(limits) for limits in verdict.remedies or ()],
        "orbits": setup.source(),
    }
    print_json(document)


def _window_json(window: Window | None, calendar: Calendar) -> dict[str, object] | None:
    if window is None:
        return None
    return {
        **period_json((window.start_s, window.end_s), calendar),
        "worst_pdop": window.worst_pdop,
        "fewest_satellites": window.fewest_satellites,
    }


def _day_json(day: Day, calendar: Calendar) -> dict[str, object]:
    return {
        **period_json(day.period_s, calendar),
        **summary_json(day.summary, calendar),
        "good_minutes": day.good_s / 60,
        "best": _window_json(day.best, calendar),
    }


def _cost_json(cost: Cost, site_name: str) -> dict[str, object]:
    return {
        "site": cost.site,
        "site_name": site_name,
        "obstacle": name_of(cost.obstacle),
        "curtain": cost.obstacle.angles_deg if isinstance(cost.obstacle, Curtain) else None,
        "lost_percent": 100 * cost.lost_share,
        "regained_minutes": cost.regained_s / 60,
    }


def _limits_json(limits: Limits) -> dict[str, object]:
    return {
        "max_pdop": limits.max_pdop,
        "min_satellites": limits.min_satellites,
        "min_minutes": limits.min_duration_s / 60,
    }
