"""A live receiver: one sky for a command, or a thread that keeps listening for the dashboard."""

import threading
import time
from collections.abc import Generator
from contextlib import closing

from skydop_engine.errors import SkydopError
from skydop_engine.receiver.carrying import USUAL_LONGEST_GAP_S
from skydop_engine.receiver.dates import Rollover
from skydop_engine.receiver.history import PdopHistory
from skydop_engine.receiver.report import Losses, Report
from skydop_engine.receiver.stream import Decoder
from skydop_tui.notation.receivers import format_foreign, ubx_advice
from skydop_tui.receivers.ports import Port
from skydop_tui.receivers.recorder import Recorder

SILENCE_S = 12.0
_FIRST_RETRY_S, _LAST_RETRY_S = 0.5, 8.0


def _unusable(port: Port, decoder: Decoder) -> SkydopError | None:
    """Why a stream gives no sky, if its format shows that."""
    if decoder.lacks_ubx_sky:
        return SkydopError(f"{port.name} sends UBX, but no sky; {ubx_advice(decoder.losses)}")
    if not decoder.has_ubx and (foreign := decoder.foreign_format()):
        return SkydopError(f"{port.name} sends {format_foreign(foreign)}")
    return None


def _batches(port: Port, decoder: Decoder) -> Generator[list[Report]]:
    """Decode a port's pieces. Long silence raises, since a pulled cable may leave it open."""
    heard_s = time.monotonic()
    with closing(port.pieces()) as pieces:
        for piece in pieces:
            if reports := decoder.feed(piece):
                heard_s = time.monotonic()
            yield reports
            if time.monotonic() - heard_s > SILENCE_S:
                if unusable := _unusable(port, decoder):
                    raise unusable
                problem = f"{port.name} sent no fix or satellites in {SILENCE_S:g} s"
                raise SkydopError(f"{problem}; {port.silence_advice}")


def one_sky(port: Port, rollover: Rollover) -> tuple[Report, Losses]:
    """Wait for a complete, settled report. An unsettled one serves if no other comes."""
    decoder, until_s = Decoder(rollover.near_gps_s), time.monotonic() + USUAL_LONGEST_GAP_S
    sky: Report | None = None

    def can_be_drawn(report: Report) -> bool:
        """Raw UBX data has no directions, but orbits can give them."""
        has_orbits = rollover.orbits is not None and bool(rollover.orbits.satellites)
        by_orbits = has_orbits and decoder.lacks_ubx_sky and report.dated
        return report.has_directions or (by_orbits and bool(report.satellites))

    try:
        with closing(_batches(port, decoder)) as batches:
            for reports in batches:
                if skies := [one for one in reports if one.complete and can_be_drawn(one)]:
                    until_s = until_s if sky else time.monotonic() + USUAL_LONGEST_GAP_S
                    if (sky := skies[-1]).settled:
                        break
                if time.monotonic() > until_s:
                    raise SkydopError(
                        f"{port.name} lists no satellites; have it send GSV sentences"
                    )
    except SkydopError:
        last = [report for report in decoder.finish() if report.complete and report.satellites]
        if last and (can_be_drawn(last[-1]) or not decoder.has_ubx):
            sky = last[-1]
        if sky is None and (unusable := _unusable(port, decoder)):
            raise unusable from None
        if sky is None:
            raise
    assert sky is not None
    return rollover.mended(sky), decoder.losses


class LiveFeed:
    """Reads a receiver in a thread. `latest` and `trouble` are replaced whole, so need no lock."""

    def __init__(self, port: Port, rollover: Rollover, recorder: Recorder) -> None:
        self.name, self.rollover = port.name, rollover
        self.history, self.losses, self.recorder = PdopHistory(), Losses(), recorder
        self.latest: tuple[Report, float] | None = None
        """The newest report, and the monotonic time at which it came."""
        self.trouble: str | None = None
        self._port, self._stop = port, threading.Event()

    def start(self) -> None:
        threading.Thread(target=self._listen, name="receiver", daemon=True).start()

    def close(self) -> None:
        self._stop.set()

    def _listen(self) -> None:
        retry_s = _FIRST_RETRY_S
        while not self._stop.is_set():
            near_gps_s = self.latest[0].gps_s if self.latest else self.rollover.near_gps_s
            try:
                with closing(_batches(self._port, Decoder(near_gps_s, self.losses))) as batches:
                    for reports in batches:
                        for report in map(self.rollover.mended, reports):
                            self.latest, self.trouble = (report, time.monotonic()), None
                            retry_s = _FIRST_RETRY_S
                            self.history.add(report)
                            self.recorder.add(report)
                        if self._stop.is_set():
                            return
            except SkydopError as error:
                self.trouble = str(error)
            self._stop.wait(retry_s)
            retry_s = min(2 * retry_s, _LAST_RETRY_S)
