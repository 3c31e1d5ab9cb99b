"""A receiver's log, read as a stream: through once, or back and forth for a replay."""

import codecs
import gzip
import zlib
from bisect import bisect_right
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import IO, cast

from skydop_engine.errors import SkydopError
from skydop_engine.jobs import Job
from skydop_engine.receiver.history import History
from skydop_engine.receiver.report import CARRIED_S, NO_FIX, Losses, Report
from skydop_engine.receiver.stream import Decoder
from skydop_tui.notation.text import quoted
from skydop_tui.storage.files import cause, exists
from skydop_tui.storage.folders import expanded

_PIECE = 1 << 14
_MOST_MARKS = 4096
_MOST_RECENT = 150


class Log:
    def __init__(self, typed: str, near_s: float) -> None:
        """Reports with no date are put on the day of `near_s`."""
        self._path, self._near_s = expanded(typed), near_s
        self.name = self._path.name
        if not typed or not exists(self._path):
            raise SkydopError(
                f"there is no file {quoted(typed)}; a receiver is gpsd, gpsd://HOST:PORT, "
                "tcp://HOST:PORT, a serial device or a log"
            )

    def pieces(
        self, decoder: Decoder, offset: int = 0
    ) -> Iterator[tuple[list[Report], int, float]]:
        """The reports of each piece, where that piece began, and the share read so far."""
        try:
            with ExitStack() as stack:
                raw = stack.enter_context(self._path.open("rb"))
                size, file = self._path.stat().st_size, cast(IO[bytes], raw)
                if raw.peek(2).startswith(b"\x1f\x8b"):
                    file = cast(IO[bytes], stack.enter_context(gzip.GzipFile(fileobj=raw)))
                piece = file.read(2)
                wide = piece in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)  # As PowerShell saves.
                if offset:
                    piece = b""
                    file.seek(offset)
                try:
                    while piece := piece + file.read1(_PIECE):  # type: ignore[attr-defined]
                        reports = decoder.feed(piece.replace(b"\0", b"") if wide else piece)
                        yield reports, offset, min(raw.tell() / size, 1) if size else 0.0
                        offset, piece = offset + len(piece), b""
                except EOFError:  # A cut-off archive still gives its first part.
                    decoder.losses.unreadable += 1
                yield decoder.finish(), offset, 1.0
        except (OSError, zlib.error, EOFError) as error:
            raise SkydopError(f"cannot read {self._path}: {cause(error)}") from None

    def decoder(self, near_s: float | None = None) -> Decoder:
        return Decoder(self._near_s if near_s is None else near_s)

    def read_through(self, take: Callable[[Report], object]) -> Job[Losses]:
        """Raises if the log has no satellites at all."""
        decoder, any_report, any_satellite = self.decoder(), False, False
        for reports, _, share in self.pieces(decoder):
            for report in reports:
                any_report, any_satellite = True, any_satellite or bool(report.heard)
                take(report)
            yield share
        if not any_satellite:
            raise self.without_satellites(any_report)
        return decoder.losses

    def without_satellites(self, any_report: bool) -> SkydopError:
        if any_report:
            return SkydopError(
                f"{self.name} has no satellites, only positions; log the GSV and GSA sentences too"
            )
        return SkydopError(f"{self.name} is no log of NMEA sentences or gpsd JSON")


class Replay:
    """It reads only as far as it is asked. Marks along the way let it go back."""

    def __init__(self, log: Log) -> None:
        self.name, self.log, self.history = log.name, log, History()
        self.end_s: float | None = None
        self._marks: list[tuple[float, int]] = []
        self._mark_gap_s = 20.0
        self._recent: deque[Report] = deque(maxlen=_MOST_RECENT)
        self._ahead: deque[Report] = deque()
        self._decoder = log.decoder()
        self.losses = self._decoder.losses
        self._pieces = log.pieces(self._decoder)
        self.first = self._first_sky()

    def _first_sky(self) -> Report:
        """Until it has a date a receiver's time means little, so that is waited for a while."""
        first, any_report, waited = None, False, 0
        while self._ahead or self._read_on():
            while self._ahead:
                report, any_report = self._ahead.popleft(), True
                if report.heard and (first is None or (report.dated and report.fix != NO_FIX)):
                    first = report
                waited += first is not None
                if first is not None and (
                    (first is report and report.dated and report.fix != NO_FIX) or waited > 900
                ):
                    self._marks.clear()
                    self._rewind(0, first.time_s)
                    return first
        if first is None:
            raise self.log.without_satellites(any_report)
        self._rewind(0, first.time_s)
        return first

    def _rewind(self, offset: int, near_s: float) -> None:
        self._recent.clear()
        self._ahead.clear()
        self._decoder = self.log.decoder(near_s)
        self._pieces = self.log.pieces(self._decoder, offset)
        if not offset and not self._marks:
            self.losses = self._decoder.losses

    def _read_on(self) -> bool:
        piece = next(self._pieces, None)
        if piece is None:
            return False
        reports, offset, _ = piece
        self._ahead += reports
        if (
            reports
            and offset
            and (not self._marks or reports[0].time_s >= self._marks[-1][0] + self._mark_gap_s)
            and offset > (self._marks[-1][1] if self._marks else 0)
        ):
            self._marks.append((reports[0].time_s, offset))
            if len(self._marks) > _MOST_MARKS:
                self._marks, self._mark_gap_s = self._marks[::2], 2 * self._mark_gap_s
        return True

    def report_at(self, time_s: float) -> Job[Report]:
        """The last report at or before a time."""
        time_s = max(time_s, self.first.time_s)
        # Reading starts early enough to have gathered every list that is still carried.
        at = bisect_right(self._marks, (time_s - 2 * CARRIED_S, 0))
        mark_s, offset = self._marks[at - 1] if at else (self.first.time_s, 0)
        if self._recent and (
            time_s
            < self._recent[0].time_s + CARRIED_S * (self._recent[0].time_s > self.first.time_s)
            or mark_s > self._recent[-1].time_s + 600
        ):
            self._rewind(offset, mark_s)
        steps = 0
        while True:
            while (self._ahead and self._ahead[0].time_s <= time_s) or (
                self._ahead and not self._ahead[0].dated and self.first.dated
            ):
                report = self._ahead.popleft()
                if (
                    report.time_s >= self.first.time_s
                    and report.dated == self.first.dated
                    and not (self._recent and report.time_s < self._recent[-1].time_s)
                ):
                    self._recent.append(report)
                    self.history.add(report)
            if self._ahead:
                break
            if steps:
                yield 0.0
            steps += 1
            if not self._read_on():
                self.end_s = self._recent[-1].time_s if self._recent else self.first.time_s
                break
        return next((r for r in reversed(self._recent) if r.time_s <= time_s), self.first)
