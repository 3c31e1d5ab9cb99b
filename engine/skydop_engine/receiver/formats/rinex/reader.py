"""Reads the bytes of an observation file, in pieces of any size, into runs of `Signals`."""

import re
from copy import deepcopy

from skydop_engine.receiver.formats.rinex.compact import CompactBody
from skydop_engine.receiver.formats.rinex.epochs import Epochs
from skydop_engine.receiver.formats.rinex.header import (
    FIRST_LABEL,
    LABEL_COLUMN,
    Header,
    RinexError,
)
from skydop_engine.receiver.formats.rinex.lines import MOVING, NEW_SITE, epoch_line
from skydop_engine.receiver.formats.rinex.plain import PlainBody
from skydop_engine.receiver.signals import Signals

_BLOCK_BYTES = 1 << 19  # Enough to be worth numpy's while, and little enough to stay in the cache.
_AFTER_EVENT_BYTES = 1 << 13
_LONGEST_LINE_BYTES = 1 << 12
_LONGEST_BYTES = 1 << 22  # Of a header, or of an epoch.
_LINE_END = re.compile(rb"\n|\r(?=[^\r\n])")
_END_OF_HEADER = re.compile(rb"END OF HEADER[ \t\xc2\xa0]*\n")


class RinexReader:
    """Reads one file, or several of one station that were joined with cat."""

    def __init__(self) -> None:
        self._epochs, self._header = Epochs(), Header()
        self.faults = self._epochs.faults
        self.first_header: Header | None = None
        self._body: PlainBody | CompactBody | None = None
        self._unread: list[bytes] = []
        self.waiting_bytes, self._before = 0, b""
        self._for_return: bytes | None = None

    @property
    def last_s(self) -> float:
        """The time of the last epoch given; NaN before the first."""
        return self._epochs.last_s

    @property
    def count(self) -> int:
        """How many epochs have been given."""
        return self._epochs.count

    def feed(self, piece: bytes) -> list[Signals]:
        if not piece.strip(b"\0"):  # A logger that lost power leaves the room it had set aside.
            piece = piece[:_LONGEST_LINE_BYTES]
        self._unread.append(piece)
        self.waiting_bytes += len(piece)
        return self._read() if self.waiting_bytes >= _BLOCK_BYTES else []

    def flush(self, piece: bytes = b"") -> list[Signals]:
        """Every whole epoch so far, with those of one more piece. More may be fed afterwards."""
        self._unread.append(piece)
        return self._read() + self._release(everything=True)

    def finish(self, cut_off: bool = False) -> list[Signals]:
        """The rest, at the file's end. `cut_off` says that it is known not to be the true end."""
        runs = self._read()
        rest = b"".join(self._unread)
        last_line = rest.rpartition(b"\n")[2]
        whole = self._body and last_line and self._body.ends_whole(last_line, self._before)
        if whole and not cut_off:
            self._unread.append(b"\n")
            runs += self._read()
        self.faults.cut_off = cut_off or bool(b"".join(self._unread).strip(b" \n\0\x1a"))
        return runs + self._release(everything=True)

    def _release(self, everything: bool) -> list[Signals]:
        return self._epochs.release(self._header.position, everything)

    def _read(self) -> list[Signals]:
        text, runs = self._with_line_feeds(b"".join(self._unread)), list[Signals]()
        at = 0
        while True:
            if self._body is None:
                at = self._read_header(text, at)
                if self._body is None:
                    break
            joint = self._next_header(text, at)
            at = self._read_epochs(text, at, len(text) if joint is None else joint, runs)
            if joint is None:
                break
            if text[at:joint].strip(b" \n\0\x1a\xef\xbb\xbf"):
                self._epochs.lose()
            runs += self._release(everything=True)
            at, self._body = joint, None
        if at:
            self._before = text[max(at - (1 << 16), 0) : at]
        if len(text) - at > _LONGEST_BYTES:
            if self._body is None:
                raise RinexError("has a header that does not end")
            self._epochs.lose()
            at = len(text) - 2 * LABEL_COLUMN
        self._unread, self.waiting_bytes = [text[at:]], 0
        return runs + self._release(everything=False)

    def _with_line_feeds(self, text: bytes) -> bytes:
        """The text with a line feed alone at each line's end, where it had CR LF or only CR."""
        if self._for_return is None and (end := _LINE_END.search(text)):
            self._for_return = b"" if end[0].endswith(b"\n") else b"\n"
        if self._for_return is None or b"\r" not in text:
            return text
        return text.replace(b"\r", self._for_return)

    def _read_header(self, text: bytes, at: int) -> int:
        if not (first := FIRST_LABEL.search(text, at)):
            return at
        start = max(first.start() - LABEL_COLUMN, at)
        if not (end := _END_OF_HEADER.search(text, start)):
            return at
        header = Header()
        header.read(text[start : end.start()].split(b"\n"))
        if self.first_header is None:
            self.first_header = deepcopy(header)
        elif difference := self.first_header.other_station(header):
            raise RinexError(f"joins files from different stations: {difference}")
        header.position = header.position or self._header.position
        self._header = header
        self._epochs.expect(header.unit)
        self._begin_body()
        return end.end()

    def _begin_body(self) -> None:
        self._body = (CompactBody if self._header.compact else PlainBody)(
            self._header, self._epochs
        )

    def _next_header(self, text: bytes, at: int) -> int | None:
        """Where another file begins, even in the middle of a line, but not within an event."""
        while (found := text.find(b"/ TYPE", at)) >= 0:
            label = found - len(b"RINEX VERSION ")
            if label - LABEL_COLUMN >= 0 and FIRST_LABEL.match(text, label):
                start = label - LABEL_COLUMN
                line = text[text.rfind(b"\n", 0, max(start - 1, 0)) + 1 : max(start - 1, 0)]
                event = epoch_line(line, self._header.version)
                if not (event and event.flag >= MOVING and event.records):
                    return start
            at = found + 1
        return None

    def _read_epochs(self, text: bytes, at: int, stop: int, runs: list[Signals]) -> int:
        """Read as far as epochs are whole. Short steps after an event keep a file of many quick."""
        step = 2 * _BLOCK_BYTES
        while at < stop:
            assert self._body is not None
            end = min(at + step, stop)
            used, event = self._body.read(text[at:end])
            at += used
            if event is not None:
                runs += self._take_event(*event)
                step = _AFTER_EVENT_BYTES
            elif end == stop:
                break
            elif step < 2 * _BLOCK_BYTES or not used:
                step *= 4
        return at

    def _take_event(self, flag: int, records: list[bytes]) -> list[Signals]:
        old, new = self._header, deepcopy(self._header) if records else self._header
        new.read(records)
        elsewhere = old.other_station(new) is not None
        self.faults.moved |= flag == MOVING or elsewhere
        if flag == NEW_SITE and elsewhere and new.position == old.position:
            new.position = None
        if new == old:
            return []
        runs = self._release(everything=True)
        if new.unit != old.unit:
            self._epochs.expect(new.unit)
        self._header = new
        self._begin_body()
        return runs
