"""Prints a plan as CSV or JSON. Epochs are streamed in batches, however many there are."""

import csv
import sys
from collections.abc import Iterator

import numpy as np

from skydop_engine.jobs import slices
from skydop_engine.masks.mask import Curtain
from skydop_engine.planning.plan import Plan
from skydop_engine.planning.windows import Window
from skydop_tui.inputs.scene import Setup
from skydop_tui.kit.cli.output import print_json
from skydop_tui.kit.cli.progress import progress_bar
from skydop_tui.notation.masks import name_of
from skydop_tui.notation.times import Calendar
from skydop_tui.verdicts.plan import Verdict, summary_json

_DOPS = ("gdop", "pdop", "hdop", "vdop", "tdop")
_COLUMNS = ("time", "satellites", *_DOPS)


def _epochs(plan: Plan, calendar: Calendar) -> Iterator[tuple[object, ...]]:
    """The values of `_COLUMNS` at each epoch, with None where there is no DOP."""
    with progress_bar("writing", hidden=sys.stdout.isatty()) as show:
        for batch in slices(plan.span.count, 5000):
            series = plan.epochs.series(batch)
            times = calendar.format_zoned(plan.span.times_s(batch))
            dops = np.array([getattr(series, key) for key in _DOPS])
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
    plan, calendar, costs = verdict.plan, setup.calendar, verdict.costs
    assert costs is not None

    def ends_json(start_s: float, end_s: float) -> dict[str, object]:
        return dict(
            zip(("start", "end"), calendar.format_zoned(np.array([start_s, end_s])), strict=True)
        )

    def window_json(window: Window) -> dict[str, object]:
        figures = {"worst_pdop": window.worst_pdop, "fewest_satellites": window.fewest_satellites}
        return ends_json(window.start_s, window.end_s) | figures

    document = {
        "model": setup.scene.model.value,
        "summary": summary_json(plan.summary, calendar)
        | {"open_sky_percent": 100 * costs.open_share},
        "epochs": (dict(zip(_COLUMNS, row, strict=True)) for row in _epochs(plan, calendar)),
        "windows": [window_json(window) for window in plan.windows],
        "best": plan.best and window_json(plan.best),
        "days": [
            ends_json(*day.period_s)
            | summary_json(day.summary, calendar)
            | {"good_minutes": day.good_s / 60, "best": day.best and window_json(day.best)}
            for day in verdict.days
        ],
        "costs": [
            {
                "site": cost.site,
                "site_name": verdict.site_names[cost.site],
                "obstacle": name_of(cost.obstacle),
                "curtain": cost.obstacle.angles_deg if isinstance(cost.obstacle, Curtain) else None,
                "lost_percent": 100 * cost.lost_share,
                "regained_minutes": cost.regained_s / 60,
            }
            for cost in costs.each
        ],
        "would_fit": [
            {
                "max_pdop": limits.max_pdop,
                "min_satellites": limits.min_satellites,
                "min_minutes": limits.min_duration_s / 60,
            }
            for limits in verdict.remedies or ()
        ],
        "orbits": setup.source(),
    }
    print_json(document)
