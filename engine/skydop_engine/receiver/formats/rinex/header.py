"""What a header says about the station, and about where the strengths stand in each record."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from skydop_engine.arrays import FloatArray, IntArray
from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.observer import Observer, observer_from_ecef
from skydop_engine.geodesy.timescales import BEIDOU_BEHIND_S, gps_from_utc_s

FIRST_LABEL = re.compile(rb"(?:CRINEX VERS   |RINEX VERSION )/ TYPE *(?=[\r\n])")
LABEL_COLUMN = 60
LETTERS = 26
NO_FIELD = 1 << 20
"""Stands for a field that a system's records lack. No line is so long."""

_MOST_TYPES = 200
_SAME_STATION_M = 100.0  # A receiver writes its own fix into each file, some metres from the last.
_OTHER_FILES = {
    **dict.fromkeys(
        "NGHLEJ", "RINEX navigation data, not observations; give it as --orbits, once for each file"
    ),
    "M": "RINEX weather data, not observations",
    "C": "RINEX clock data, not observations",
}
# How far each time system is behind GPS time. RINEX's GLO is UTC, which takes leap seconds.
_BEHIND_S = {"BDT": BEIDOU_BEHIND_S, "BDS": BEIDOU_BEHIND_S, "GLO": None, "UTC": None}
_BEHIND_S |= dict.fromkeys(("GPS", "GAL", "QZS", "IRN"), 0.0)
_OWN_TIME = {"R": "GLO", "C": "BDT"}


class RinexError(SkydopError):
    """The message lacks its subject, which is the file's name."""


@dataclass
class Header:
    """A file's header, as the header records among its epochs have since changed it.

    `compact` is the version of Hatanaka's form, or 0. In version 2 all systems share the `types`
    under the key "".
    """

    version: float = 0.0
    compact: float = 0.0
    system: str = "G"
    marker: str = ""
    position: Observer | None = None
    unit: str = ""
    time_system: str = ""
    types: dict[str, list[str]] = field(default_factory=dict)
    scales: dict[str, dict[str, int]] = field(default_factory=dict)

    def read(self, lines: Iterable[bytes]) -> None:
        """Take header records. A label is found from the right, as an accent may shift it."""
        counts: dict[str, int] = {}
        system, factor = "", 1
        for raw in lines:
            line = raw.decode(errors="replace").rstrip()
            first = line.endswith(("VERS   / TYPE", "VERSION / TYPE"))
            if first and (len(line) < 78 or re.search("[\t\xa0]", line[:41])):
                raise RinexError("has lost its fixed columns, as its spaces were changed on saving")
            try:
                if line.endswith("CRINEX VERS   / TYPE"):
                    self.compact = float(line[:9])
                elif line.endswith("RINEX VERSION / TYPE"):
                    self._read_version(line)
                elif line.endswith("MARKER NAME"):
                    self.marker = "".join(filter(str.isprintable, line[:-11])).strip()
                elif line.endswith("APPROX POSITION XYZ"):
                    self.position = _position(line[:-19])
                elif line.endswith("SIGNAL STRENGTH UNIT"):
                    self.unit = re.sub("[^A-Z]", "", line[:20].upper())
                elif line.endswith("TIME OF FIRST OBS"):
                    self.time_system = re.sub("[^A-Z]", "", line[:-17].upper())
                elif line.endswith(("# / TYPES OF OBSERV", "SYS / # / OBS TYPES")):
                    if line[:6].strip():
                        system = line[0].strip() if self.version >= 3 else ""
                        counts[system], self.types[system] = int(line[1:6]), []
                    self.types[system] += line[6:-19].split()
                elif line.endswith("SYS / SCALE FACTOR"):
                    names = line[10:-18].split()
                    if line[0] != " ":
                        system, factor = line[0], (1, 10, 100, 1000)[_power(line[1:6])]
                    kept = self.scales.get(system, {}) if names else {}
                    self.scales[system] = kept | dict.fromkeys(names or [""], factor)
            except RinexError:
                raise
            except (ValueError, KeyError):
                label = line[LABEL_COLUMN:][-20:]
                raise RinexError(f"has a header line {label!r} that cannot be read") from None
        self._require_whole(counts)

    def _read_version(self, line: str) -> None:
        self.version, kind = float(line[:9]), line[20].upper()
        if kind != "O":
            raise RinexError(f"holds {_OTHER_FILES.get(kind, 'RINEX, but no observations')}")
        if not 2 <= self.version < 5:
            raise RinexError(f"is RINEX {self.version:g}; versions 2, 3 and 4 are read")
        self.system = line[40].upper() if line[40] in "RECJSI" else "G"

    def _require_whole(self, counts: dict[str, int]) -> None:
        if not self.version or not self.types:
            raise RinexError("has a header that lacks the version or the types of observation")
        for system, count in counts.items():
            if count != (named := len(self.types[system])):
                raise RinexError(f"announces {count} types of observation, but names {named}")
            if count > _MOST_TYPES:
                raise RinexError(f"has over {_MOST_TYPES} types of observation, the limit")
        if self.time_system and self.time_system not in _BEHIND_S:
            raise RinexError(f"is in the time system {self.time_system:.9}, which is unknown")

    def gps_s(self, written_s: FloatArray) -> FloatArray:
        """Times as they are written, in GPS time."""
        behind_s = _BEHIND_S[self.time_system or _OWN_TIME.get(self.system, "GPS")]
        return gps_from_utc_s(written_s) if behind_s is None else written_s + behind_s

    def strength_fields(self) -> tuple[IntArray, FloatArray, IntArray]:
        """By system letter: the strengths' fields (N, 26), their divisors, and the count of all.

        The divisors turn thousandths, as they are stored, into the unit of strength.
        """
        most = max(sum(name[0] == "S" for name in names) for names in self.types.values())
        fields = np.full((max(most, 1), LETTERS), NO_FIELD)
        divisors, counts = np.ones(fields.shape, np.float32), np.zeros(LETTERS, np.intp)
        for letter in range(LETTERS):
            system = chr(ord("A") + letter)
            names, scales = self.types.get(system, self.types.get("", [])), self.scales.get(system)
            counts[letter] = len(names)
            for row, at in enumerate(at for at, name in enumerate(names) if name[0] == "S"):
                factor = scales.get(names[at], scales.get("", 1)) if scales else 1
                fields[row, letter], divisors[row, letter] = at, 1000 * factor
        return fields, divisors, counts

    def other_station(self, other: "Header") -> str | None:
        """How another header shows itself to be from another station, if it does."""
        short, long = sorted((self.marker.upper(), other.marker.upper()), key=len)
        # Version 3 lengthens a station's name from ESBC to ESBC00DNK.
        lengthened = len(short) == 4 and re.fullmatch(re.escape(short) + r"\d\d[A-Z]{3}", long)
        named = all(name.strip("-") not in ("", "UNKNOWN") for name in (short, long))
        if named and short != long and not lengthened:
            return f"the markers are {self.marker} and {other.marker}"
        if self.position and other.position:
            apart_m = self.position.distance_m(other.position)
            if apart_m > _SAME_STATION_M:
                return f"the positions are {apart_m:,.0f} m apart"
        return None


def _power(factor: str) -> int:
    return ("1", "10", "100", "1000").index(factor.strip())


def _position(text: str) -> Observer | None:
    """None unless it is near the ground. Many files have zeros."""
    try:
        x_m, y_m, z_m = map(float, re.findall(r"-?\d*\.\d*(?:[Ee][-+]?\d+)?|-?\d+", text))
        if not 6.3e6 < math.hypot(x_m, y_m, z_m) < 6.4e6:
            return None
        position = observer_from_ecef(x_m, y_m, z_m)
    except ValueError:
        return None
    return position if -1000 < position.height_m < 10_000 else None
