"""Gathers the reports that count towards a tally into runs."""

from collections.abc import Iterable

from skydop_engine.receiver.dates import Stretch, Timeline
from skydop_engine.receiver.report import Report

_RUN_REPORTS = 1000  # More than a wild date ever lasts, by the rule of `Timeline`.

type Run = list[Report]


class Batcher:
    """Passes on the reports that list a whole sky at a credible time."""

    def __init__(self) -> None:
        self._timeline = Timeline()
        self._waiting: dict[Stretch, Run] = {}
        self._has_begun = False

    @property
    def wild_reports(self) -> int:
        """After a flush: how many reports were held back for their wild dates."""
        return sum(len(run) for stretch, run in self._waiting.items() if stretch.dated)

    def add(self, reports: Iterable[Report]) -> list[Run]:
        """Take reports, and return the runs that they fill."""
        runs = []
        for report in reports:
            # A starting receiver lists nothing, and that is no gap. Empty observations are one.
            if report.satellites or not report.has_solution:
                self._has_begun = True
            if self._has_begun and report.complete and report.settled:
                stretch = self._timeline.add(report)
                run = self._waiting.setdefault(stretch, [])
                run.append(report)
                if len(run) == _RUN_REPORTS:
                    runs.append(self._waiting.pop(stretch))
        return runs

    def flush(self) -> list[Run]:
        """The runs that are not full yet, without those of wild dates. More may be added."""
        stretches = [stretch for stretch in self._timeline.credible() if stretch in self._waiting]
        return [self._waiting.pop(stretch) for stretch in stretches]
