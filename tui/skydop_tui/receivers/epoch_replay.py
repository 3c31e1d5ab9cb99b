"""Seeking among the epochs of RINEX files, which are kept as arrays and not as text."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.timescales import GpsSeconds
from skydop_engine.jobs import Job
from skydop_engine.receiver.formats.rinex.reports import report_of
from skydop_engine.receiver.history import PdopHistory
from skydop_engine.receiver.report import Losses, Report
from skydop_engine.receiver.signals import Signals
from skydop_tui.receivers.logs import Log

_USUAL_INTERVAL_S = 30.0
_SHORT_RUN_EPOCHS = 200


class EpochIndex:
    """Finds the epoch for any time. It reads only as far as it must."""

    def __init__(self, log: Log) -> None:
        self.history, self.losses, self.warnings = PdopHistory(), Losses(), list[str]()
        self._observations = log.observations()
        self._reading: Iterator[tuple[list[Signals], float]] | None = self._observations.read_on()
        self._runs: list[Signals] = []
        self._spans_s: list[tuple[float, float]] = []
        self._last_runs = 0  # Those that count only if nothing more is written.
        self.growing = False
        self.interval_s = _USUAL_INTERVAL_S
        while self._reading and not any(np.isfinite(run.cn0_dbhz).any() for run in self._runs):
            self._read_on()
        tracking = ((run, np.isfinite(run.cn0_dbhz).any(axis=1)) for run in self._runs)
        first = next(
            (report_of(run, int(rows.argmax())) for run, rows in tracking if rows.any()), None
        )
        if first is None:
            raise SkydopError(f"{log.name} has epochs, but tracks no satellite in any")
        self.first = first

    @property
    def read_to(self) -> int | None:
        return None if self._reading else self._observations.offset

    def read_more(self) -> None:
        self._reading = self._observations.read_on()
        if self._last_runs:
            del self._runs[-self._last_runs :], self._spans_s[-self._last_runs :]
            self._last_runs = 0

    def limits_s(self, asked_s: float) -> tuple[float, float]:
        if self._reading:
            return -math.inf, math.inf
        return min(span[0] for span in self._spans_s), max(span[1] for span in self._spans_s)

    def _read_on(self) -> None:
        assert self._reading is not None
        if (step := next(self._reading, None)) is not None:
            runs = step[0]
        else:
            self._reading = None
            runs, warnings = self._observations.ending(self.growing)
            self._last_runs, self.warnings = len(runs), warnings
        for run in runs:
            if self._reading and self._runs and (longer := _joined(self._runs[-1], run)):
                del self._runs[-1], self._spans_s[-1]
                run = longer
            self._runs.append(run)
            self._spans_s.append((float(run.gps_s.min()), float(run.gps_s.max())))

    def report_at(self, gps_s: GpsSeconds) -> Job[Report]:
        looked, steps = 0, 0
        while self._reading and not self._surrounded(gps_s, looked):
            if steps:
                yield 0.0
            looked, steps = max(len(self._runs) - 1, 0), steps + 1
            self._read_on()
        wanted_s = max(gps_s, min(span[0] for span in self._spans_s))
        begun = [n for n, span in enumerate(self._spans_s) if span[0] <= wanted_s]
        around = [n for n in begun if self._spans_s[n][1] > wanted_s]
        ended = sorted(set(begun) - set(around), key=lambda n: self._spans_s[n][1])
        found = []
        for number in around + ended[-1:]:
            times_s = self._runs[number].gps_s
            row = int(np.where(times_s <= wanted_s, times_s, -np.inf).argmax())
            found.append((times_s[row], number, row))
        _, number, row = max(found)
        self._note_interval(number, row)
        return report_of(self._runs[number], row)

    def _surrounded(self, gps_s: float, looked: int) -> bool:
        """Whether the epochs read so far run on past a time."""
        spans_s = self._spans_s[looked:]
        return bool(spans_s) and min(s[0] for s in spans_s) <= gps_s < max(s[1] for s in spans_s)

    def _note_interval(self, number: int, row: int) -> None:
        """The usual time between the epochs near one. A growing log comes an epoch at a time."""
        before = [run.gps_s[-5:] for run in self._runs[max(number - 5, 0) : number] if row < 5]
        steps_s = np.diff(np.concatenate([*before, self._runs[number].gps_s[: row + 6][-11:]]))
        if (steps_s := np.sort(steps_s[steps_s > 0])).size:
            self.interval_s = float(steps_s[(len(steps_s) - 1) // 2])


def _joined(last: Signals, new: Signals) -> Signals | None:
    """A short run with the next, if they are alike, so that a growing log's runs stay few."""
    alike = last.ids == new.ids and last.positions == new.positions
    if len(last.gps_s) > _SHORT_RUN_EPOCHS or not alike:
        return None
    cn0_dbhz = np.concatenate([last.cn0_dbhz, new.cn0_dbhz])
    return replace(last, gps_s=np.concatenate([last.gps_s, new.gps_s]), cn0_dbhz=cn0_dbhz)
