"""Gathers a log's reports into runs of `Signals`."""

from collections.abc import Callable

from skydop_engine.receiver.dates import Stretch, Timeline
from skydop_engine.receiver.report import Report
from skydop_engine.receiver.signals import Signals

_RUN_REPORTS = 1000  # More than a wild date ever lasts, by the rule of `Timeline`.


class Batcher:
    """Passes on the reports that list a whole sky at a credible time."""

    def __init__(self, take: Callable[[Signals], object]) -> None:
        self._take, self._timeline, self._listing = take, Timeline(), False
        self._waiting: dict[Stretch, list[Report]] = {}
        self.taken = self.wild = 0

    def add(self, report: Report) -> None:
        self._listing |= bool(report.satellites)
        if self._listing and report.complete and report.settled:
            reports = self._waiting.setdefault(self._timeline.add(report), [])
            reports.append(report)
            if len(reports) == _RUN_REPORTS:
                self._pass_on(reports)

    def finish(self) -> None:
        for stretch in self._timeline.credible():
            self._pass_on(self._waiting[stretch])
        self.wild = sum(len(rest) for stretch, rest in self._waiting.items() if stretch.dated)

    def _pass_on(self, reports: list[Report]) -> None:
        if reports:
            self._take(Signals.of(reports))
            self.taken += len(reports)
            reports.clear()
