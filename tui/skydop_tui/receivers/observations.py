"""The epochs of RINEX observation files, read as a stream."""

from collections.abc import Iterator, Sequence
from copy import deepcopy

from skydop_engine.errors import SkydopError
from skydop_engine.receiver.formats.rinex.header import RinexError
from skydop_engine.receiver.formats.rinex.reader import RinexReader
from skydop_engine.receiver.signals import Signals
from skydop_tui.notation.log_faults import DAMAGED_ARCHIVE, fault_warnings
from skydop_tui.receivers.log_files import BrokenArchiveError, LogFile

MOST_EPOCHS = 1_000_000
_CHUNK_BYTES = 1 << 18
_MOST_WARNINGS = 8


class Observations:
    """Reads a log's files in turn. The last is left open, as more may yet be written to it."""

    def __init__(self, files: Sequence[LogFile], name: str) -> None:
        self._files, self._name = files, name
        self._number, self._reader, self._epochs = 0, RinexReader(), 0
        self._warnings: list[str] = []
        self._broken: BrokenArchiveError | None = None
        self.offset = 0
        """How much of the current file has been read."""

    def require_observations(self) -> None:
        """Refuse another kind of RINEX file now, before anything else is asked of the user."""
        try:
            RinexReader().flush(self._files[0].head())
        except RinexError as error:
            raise SkydopError(f"{self._files[0].name} {error}") from None

    def read_on(self) -> Iterator[tuple[list[Signals], float]]:
        """The runs of whole epochs that have not been given yet, with the share of the log read."""
        while True:
            file = self._files[self._number]
            try:
                try:
                    for chunk, self.offset, share in file.chunks(_CHUNK_BYTES, self.offset):  # noqa: B020
                        if runs := self._reader.feed(chunk):
                            yield self._counted(runs, share)
                        elif self._reader.waiting_bytes < len(chunk):
                            yield self._counted([], share)
                except BrokenArchiveError as error:
                    self._broken = error
                if self._number == len(self._files) - 1:
                    yield self._counted(self._reader.flush(), 1)
                    return
                runs, warnings = self._ended(self._reader)
            except RinexError as error:
                raise SkydopError(f"{file.name} {error}") from None
            self._warnings += warnings
            yield self._counted(runs, 1)
            self._number, self._reader = self._number + 1, RinexReader()
            self.offset, self._broken = 0, None

    def _counted(self, runs: list[Signals], file_share: float) -> tuple[list[Signals], float]:
        self._epochs += sum(len(run.gps_s) for run in runs)
        # A file that is far too long shows it early.
        far_over = self._reader.count > MOST_EPOCHS * (0.02 + 2 * file_share)
        if far_over or self._epochs > MOST_EPOCHS:
            raise SkydopError(
                f"{self._name} has over {MOST_EPOCHS:,} epochs, which is the limit; "
                "give fewer pieces, or thin it"
            )
        return runs, (self._number + file_share) / len(self._files)

    def ending(self, growing: bool = False) -> tuple[list[Signals], list[str]]:
        """If the log ends here: an epoch that only lacks its last line break, and all warnings."""
        runs, warnings = self._ended(self._reader if growing else deepcopy(self._reader), growing)
        warnings = self._warnings + warnings
        if not (self._epochs or runs):
            why = f" ({warnings[0]})" if warnings else ""
            raise SkydopError(f"{self._name} has no epochs that can be read{why}")
        if len(warnings) > _MOST_WARNINGS:
            more = len(warnings) - _MOST_WARNINGS + 1
            warnings[_MOST_WARNINGS - 1 :] = [f"{self._name}: {more} more warnings like these"]
        return runs, warnings

    def _ended(self, reader: RinexReader, growing: bool = False) -> tuple[list[Signals], list[str]]:
        runs = [] if growing else reader.finish(cut_off=self._broken is not None)
        warnings = fault_warnings(reader.faults, reader.last_s)
        if self._broken and not self._broken.cut_off:
            warnings.insert(0, DAMAGED_ARCHIVE)
        return runs, [f"{self._files[self._number].name}: {warning}" for warning in warnings]
