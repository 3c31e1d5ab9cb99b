"""Prints a plan as CSV or JSON. Epochs are streamed in batches, however many there are."""

import csv
import sys
from collections.abc import Iterator, Sequence

import numpy as np

from skydop_engine.jobs import slices
from skydop_engine.masks.mask import Curtain
from skydop_engine.planning.plan import Cost, Plan
from skydop_engine.planning.windows import Window
from skydop_tui.kit.cli.output import print_json
from skydop_tui.kit.cli.progress import progress_bar
from skydop_tui.notation.times import Calendar
from skydop_tui.study.scene import Setup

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


def print_document(setup: Setup, plan: Plan, costs: Sequence[Cost]) -> None:
    def window_json(window: Window) -> dict[str, object]:
        start, end = setup.calendar.format_zoned(np.array([window.start_s, window.end_s]))
        return {
            "start": start,
            "end": end,
            "worst_pdop": window.worst_pdop,
            "fewest_satellites": window.fewest_satellites,
        }

    document = {
        "model": setup.scene.model.value,
        "epochs": (dict(zip(_COLUMNS, row, strict=True)) for row in _epochs(plan, setup.calendar)),
        "windows": [window_json(window) for window in plan.windows],
        "best": plan.best and window_json(plan.best),
        "costs": [
            {
                "site": cost.site,
                "curtain": cost.obstacle.angles_deg if isinstance(cost.obstacle, Curtain) else None,
                "regained_minutes": cost.regained_s / 60,
            }
            for cost in costs
        ],
        "orbits": setup.source(),
    }
    print_json(document)
