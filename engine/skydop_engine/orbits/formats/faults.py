"""Faults in orbit files: damaged records and numbers, and the warnings about them."""

import re

from skydop_engine.errors import SkydopError
from skydop_engine.orbits.satellite import MOST_SATELLITES

CUT_OFF = "the file is cut off"
FIRST_LAUNCH_YEAR = 1957
LATEST_EPOCH_S = 6e9
"""A GPS time in the year 2170. Any later date in a file is damage."""

_MOST_SHOWN = 5
_MOST_SKIPPED = 10 * MOST_SATELLITES
_LONGEST_QUOTE = 40
_LARGEST_NUMBER = 1e300
_WHOLE_NUMBER = re.compile(r"\+?[0-9]{1,9}([.,]0{1,2})?")
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]+)?")


class CutOffWarning(str):
    """A warning that a file ends early, as after a broken download."""


def cut_off_warning(evidence: str) -> CutOffWarning:
    return CutOffWarning(f"{evidence}: {CUT_OFF}")


class RecordError(SkydopError):
    """A damaged record. `line` is the faulty line, if that is not the record's first."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.line = line


class CutOffError(RecordError):
    """The file ends inside a record."""

    def __init__(self, line: int | None = None) -> None:
        super().__init__(CUT_OFF, line)


class LineCounter:
    """Gives the line numbers of places in a text, which must be asked for in order."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._place = 0
        self._line = 1

    def line_at(self, place: int) -> int:
        self._line += self._text.count("\n", self._place, place)
        self._place = place
        return self._line


class SkippedRecords:
    """Counts the records that a reader skips, and words the first few as warnings."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.count = 0
        self.cut_off = False
        self._shown: list[str] = []

    def add(self, line: int, cause: str | Exception) -> None:
        """Note a skipped record. A cut is always shown, however many faults come before it."""
        self.count += 1
        if isinstance(cause, RecordError):
            line = cause.line or line
        cut_off = isinstance(cause, CutOffError)
        if len(self._shown) < _MOST_SHOWN or (cut_off and not self.cut_off):
            fault = f"{self.name}, line {line}: {cause}"
            self._shown.append(CutOffWarning(fault) if cut_off else fault)
        self.cut_off |= cut_off
        if self.count > _MOST_SKIPPED:
            raise SkydopError(f"{self._shown[0]}; too much of the file is damaged")

    def require_some_kept(self, kept: int) -> None:
        if not kept:
            first = self._shown[0] if self._shown else f"{self.name} has no orbits"
            raise SkydopError(f"{first}; no record in the file is usable")

    def warnings(self, kept: int) -> list[str]:
        """The warnings, given how many records were kept. If none was, raise SkydopError."""
        self.require_some_kept(kept)
        ending = f"; record skipped ({self.count} of {kept + self.count} lost)"
        # A CutOffWarning has to stay one, and adding to it gives a plain string.
        warnings = [type(fault)(fault + ending) for fault in self._shown]
        not_shown = self.count - len(warnings)
        if not_shown:
            warnings.append(f"{self.name}: {not_shown} more skipped")
        return warnings


def number(written: str, what: str) -> float:
    """Parse a finite number, which may have a Fortran exponent or a decimal comma."""
    plain = written.strip().lower().replace("d", "e").replace(",", ".").replace("−", "-")
    if not _NUMBER.fullmatch(plain) or abs(float(plain)) > _LARGEST_NUMBER:
        raise SkydopError(f"{what} is {_quoted(written)}, which is not a number")
    return float(plain)


def whole_number(written: str, what: str) -> int:
    value = number(written, what)
    if not _WHOLE_NUMBER.fullmatch(written.strip()):
        raise SkydopError(f"{what} is {_quoted(written)}, which is not a whole number")
    return int(value)


def _quoted(written: str) -> str:
    return repr(written.strip()[:_LONGEST_QUOTE])
