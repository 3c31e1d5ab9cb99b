"""Receivers' satellite numbers as RINEX ids."""

# The first and last number of each range, and what to subtract. The system is None where the
# sentence does not tell, as under the talkers GP and GN. From 501 on, Allystar gives each further
# signal of a satellite a number of its own.
_RANGES: dict[str | None, tuple[tuple[int, int, str, int], ...]] = {
    None: (
        (1, 32, "G", 0), (33, 64, "S", 13), (65, 96, "R", 64), (101, 119, "E", 100),
        (120, 158, "S", 100), (193, 200, "J", 192), (201, 263, "C", 200), (301, 336, "E", 300),
        (401, 463, "C", 400), (501, 532, "G", 500), (565, 596, "R", 564), (601, 650, "C", 600),
        (651, 682, "G", 650), (701, 763, "C", 700), (801, 814, "I", 800), (843, 849, "J", 842),
        (851, 900, "C", 850), (901, 914, "I", 900), (951, 986, "E", 950),
    ),
    "G": ((1, 63, "G", 0),),
    "S": ((33, 64, "S", 13), (120, 158, "S", 100)),
    "R": ((1, 32, "R", 0), (65, 96, "R", 64), (565, 596, "R", 564)),
    "E": ((1, 36, "E", 0), (101, 136, "E", 100), (301, 336, "E", 300), (951, 986, "E", 950)),
    "C": (
        (1, 63, "C", 0), (101, 160, "C", 100), (161, 200, "C", 160), (201, 263, "C", 200),
        (401, 463, "C", 400), (601, 663, "C", 600), (701, 763, "C", 700), (801, 850, "C", 800),
        (851, 913, "C", 850),
    ),
    "J": ((1, 10, "J", 0), (193, 202, "J", 192), (843, 849, "J", 842)),
    "I": ((1, 14, "I", 0), (801, 814, "I", 800), (901, 914, "I", 900)),
}  # fmt: skip
TALKERS = {"GL": "R", "GA": "E", "GB": "C", "GQ": "J", "GI": "I"}  # NMEA 4.11.
TALKERS |= {"BD": "C", "PQ": "C", "QZ": "J", "IR": "I"}  # Used by some manufacturers.
# NMEA 4.11. Its 1 is GPS together with SBAS and QZSS, which their numbers tell apart.
SYSTEM_IDS = {"1": None, "2": "R", "3": "E", "4": "C", "5": "J", "6": "I"}
GPSD_IDS = {0: "G", 1: "S", 2: "E", 3: "C", 5: "J", 6: "R", 7: "I"}


def rinex_id(system: str | None, number: int) -> str | None:
    """The RINEX id of a receiver's satellite number; None if it is in no known range."""
    for first, last, letter, offset in _RANGES[system]:
        if first <= number <= last:
            return f"{letter}{number - offset:02}"
    return None


class Numbering:
    """One receiver's numbers. BeiDou's 161 to 163 depend on the others that it has listed.

    Trimble counts BeiDou from 101, which makes 161 C61. Unicore counts it from 161.
    """

    def __init__(self) -> None:
        self._beidou_from_101 = False

    def note(self, system: str | None, numbers: list[int]) -> None:
        if system == "C" and any(101 <= number <= 160 for number in numbers):
            self._beidou_from_101 = True

    def id(self, system: str | None, number: int) -> str | None:
        if self._beidou_from_101 and system == "C" and 161 <= number <= 163:
            number -= 100
        return rinex_id(system, number)


# UBX gives a system and a number, here as two bytes. The systems' numbers are gpsd's.
_UBX_RANGES = (
    (0, 1, 32),
    (1, 120, 158),
    (2, 1, 36),
    (3, 1, 63),
    (5, 1, 10),
    (6, 1, 32),
    (7, 1, 14),
)
UBX_IDS = {
    bytes((system, number)): f"{GPSD_IDS[system]}{number % 100:02}"
    for system, first, last in _UBX_RANGES
    for number in range(first, last + 1)
}
# NAV-SVINFO and RXM-RAW give one number, which is not NMEA's: 33 to 64 are BeiDou here.
_UBX_LEGACY_RANGES = (
    (1, 32, "G", 0), (33, 64, "C", 27), (65, 96, "R", 64), (120, 158, "S", 100),
    (159, 163, "C", 158), (193, 202, "J", 192), (211, 246, "E", 210), (247, 253, "I", 246),
)  # fmt: skip
UBX_LEGACY_IDS = {
    number: f"{letter}{number - offset:02}"
    for first, last, letter, offset in _UBX_LEGACY_RANGES
    for number in range(first, last + 1)
}
