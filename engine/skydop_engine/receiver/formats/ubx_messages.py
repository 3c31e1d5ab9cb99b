"""What each UBX message says of time, place, fix, DOP and satellites.

The layouts serve every generation from ANTARIS 4 on: later ones only add fields at the end.
pyubx2 is not used, as it is far too slow for a day's log; the tests compare with it.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from struct import calcsize, iter_unpack, unpack_from
from typing import Any, NamedTuple

from skydop_engine.geodesy.timescales import DAY_S, HOUR_S, WEEK_S, day_number
from skydop_engine.receiver.formats.numbering import UBX_IDS, UBX_LEGACY_IDS
from skydop_engine.receiver.formats.ubx_sky import Listing
from skydop_engine.receiver.report import ReportedDop

NAV_SVINFO, NAV_SAT, NAV_EOE = 0x0130, 0x0135, 0x0161
_FIXES = {1: "dead reckoning", 2: "2D", 3: "3D", 4: "3D", 5: "time-only"}
_CARRIER_SOLUTIONS = {1: "RTK float", 2: "RTK fixed"}
_WEEKS = range(52, 5165)  # 1981 to 2078. Before its first fix a receiver counts from 1980.
_VAGUEST_PLACE_M = 1000.0


class UbxPosition(NamedTuple):
    """Latitude and longitude in degrees and ellipsoidal height or, if `ecef`, X, Y and Z in m."""

    coordinates: tuple[float, float, float]
    ecef: bool = False
    accuracy_m: float = 0.0

    @property
    def vague(self) -> bool:
        """Whether it is a guess, such as a receiver sends while it has no fix."""
        return self.accuracy_m > _VAGUEST_PLACE_M or not any(self.coordinates)


@dataclass
class Message:
    """What a message says. None is for what it does not tell, and `fix_type` is empty for no fix.

    `dated_s` counts from the start of GPS time, and may lack the leap seconds: it only has to
    settle the week. It is 0 if the receiver says that it does not know the date.
    """

    time_of_week_s: float
    dated_s: float | None = None
    fix_type: str | None = None
    place: UbxPosition | None = None
    dop: ReportedDop | None = None
    listing: Listing | None = None


def _in_week_s(week: int, time_of_week_s: float, valid: bool) -> float:
    return week * WEEK_S + time_of_week_s if valid and week in _WEEKS else 0.0


def _on_date_s(payload: bytes, at: int, valid: bool) -> float:
    year, month, day, hour, minute, second = unpack_from("<H5B", payload, at)
    if not valid or not 1981 <= year < 2079:
        return 0.0
    return float(day_number(year, month, day) * DAY_S + hour * HOUR_S + minute * 60 + second)


def _fix_type(fix: int, flags: int, carrier: int = 0) -> str:
    """The fix in NMEA's words. Bit 0 of the flags says that it is valid, bit 1 differential."""
    if not flags & 1 or fix not in _FIXES:
        return ""
    quality = _CARRIER_SOLUTIONS.get(carrier, "DGPS" if flags & 2 else "fix")
    return _FIXES[fix] if fix == 1 else f"{_FIXES[fix]} {quality}"


def _dop(*hundredths: int) -> ReportedDop:
    return ReportedDop(*(value / 100 if 0 < value < 9900 else None for value in hundredths))


def _nav_pvt(payload: bytes) -> Message:
    ms, valid, fix, flags, east, north, height_mm, pdop, more = unpack_from(
        "<I7xB8xBB2x3i40xHH4x", payload
    )
    invalid = len(payload) >= 92 and more & 1  # The 84 bytes of a u-blox 7 have no such flag.
    place = None if invalid else UbxPosition((north / 1e7, east / 1e7, height_mm / 1e3))
    dated_s = _on_date_s(payload, 4, valid & 3 == 3)
    return Message(ms / 1e3, dated_s, _fix_type(fix, flags, flags >> 6), place, _dop(pdop))


def _nav_sol(payload: bytes) -> Message:
    ms, week, fix, flags, x_cm, y_cm, z_cm, pdop = unpack_from("<I4xhBB3i20xH6x", payload)
    dated_s = _in_week_s(week, ms / 1e3, flags & 12 == 12)
    place = UbxPosition((x_cm / 100, y_cm / 100, z_cm / 100), ecef=True)
    return Message(ms / 1e3, dated_s, _fix_type(fix, flags), place, _dop(pdop))


def _nav_status(payload: bytes) -> Message:
    ms, fix, flags, status, more = unpack_from("<I4B8x", payload)
    fix_type = _fix_type(fix, flags, more >> 6 if status & 2 else 0)
    return Message(ms / 1e3, None if flags & 12 == 12 else 0.0, fix_type)


def _nav_posllh(payload: bytes) -> Message:
    ms, east, north, height_mm, accuracy_mm = unpack_from("<I3i4xI4x", payload)
    coordinates = north / 1e7, east / 1e7, height_mm / 1e3
    return Message(ms / 1e3, place=UbxPosition(coordinates, False, accuracy_mm / 1e3))


def _nav_posecef(payload: bytes) -> Message:
    ms, x_cm, y_cm, z_cm, accuracy_cm = unpack_from("<I3iI", payload)
    coordinates = x_cm / 100, y_cm / 100, z_cm / 100
    return Message(ms / 1e3, place=UbxPosition(coordinates, True, accuracy_cm / 100))


def _nav_hpposllh(payload: bytes) -> Message:
    flags, ms, east, north, up, *fine, accuracy = unpack_from("<3xBI3i4x3bxI4x", payload)
    coordinates = north / 1e7 + fine[1] / 1e9, east / 1e7 + fine[0] / 1e9, up / 1e3 + fine[2] / 1e4
    return Message(
        ms / 1e3, place=None if flags & 1 else UbxPosition(coordinates, False, accuracy / 1e4)
    )


def _nav_hpposecef(payload: bytes) -> Message:
    ms, x, y, z, *fine, flags, accuracy = unpack_from("<4xI3i3bBI", payload)
    coordinates = x / 100 + fine[0] / 1e4, y / 100 + fine[1] / 1e4, z / 100 + fine[2] / 1e4
    return Message(
        ms / 1e3, place=None if flags & 1 else UbxPosition(coordinates, True, accuracy / 1e4)
    )


def _nav_timegps(payload: bytes) -> Message:
    ms, week, valid = unpack_from("<I4xhxB4x", payload)
    return Message(ms / 1e3, _in_week_s(week, ms / 1e3, valid & 3 == 3))


def _nav_timeutc(payload: bytes) -> Message:
    ms, valid = unpack_from("<I15xB", payload)
    return Message(ms / 1e3, _on_date_s(payload, 12, valid & 3 == 3))


def _nav_dop(payload: bytes) -> Message:
    ms, pdop, vdop, hdop = unpack_from("<I2xH2xHH4x", payload)
    return Message(ms / 1e3, dop=_dop(pdop, hdop, vdop))


def _nav_eoe(payload: bytes) -> Message:
    return Message(unpack_from("<I", payload)[0] / 1e3)


def _rows(payload: bytes, start: int, count: int, layout: str) -> Iterator[tuple[Any, ...]]:
    if len(payload) != start + count * calcsize(layout):
        raise ValueError
    return iter_unpack(layout, payload[start:])


def _nav_sat(payload: bytes) -> Message:
    (ms, count), listing = unpack_from("<IxB", payload), Listing(used=set())
    for number, dbhz, elevation, azimuth, flags in _rows(payload, 8, count, "<2sBbh2xB3x"):
        listing.add(UBX_IDS.get(number), dbhz, flags & 8, azimuth, elevation)
    return Message(ms / 1e3, listing=listing)


def _nav_svinfo(payload: bytes) -> Message:
    (ms, count), listing = unpack_from("<IB", payload), Listing(used=set())
    for number, flags, dbhz, elevation, azimuth in _rows(payload, 8, count, "<xBBxBbh4x"):
        listing.add(UBX_LEGACY_IDS.get(number), dbhz, flags & 1, azimuth, elevation)
    return Message(ms / 1e3, listing=listing)


def _nav_sig(payload: bytes) -> Message:
    (ms, count), listing = unpack_from("<IxB", payload), Listing(used=set())
    for number, dbhz, flags in _rows(payload, 8, count, "<2s4xB3xH4x"):
        listing.add(UBX_IDS.get(number), dbhz, flags & 8)
    return Message(ms / 1e3, listing=listing)


def _rxm_rawx(payload: bytes) -> Message:
    (time_of_week_s, week, count), listing = unpack_from("<dHxB", payload), Listing()
    for number, dbhz in _rows(payload, 16, count, "<20x2s4xB5x"):
        listing.add(UBX_IDS.get(number), dbhz)
    return Message(time_of_week_s, _in_week_s(week, time_of_week_s, True), listing=listing)


def _rxm_raw(payload: bytes) -> Message:
    (ms, week, count), listing = unpack_from("<ihB", payload), Listing()
    for number, dbhz in _rows(payload, 8, count, "<20xBxbx"):
        listing.add(UBX_LEGACY_IDS.get(number), dbhz)
    return Message(ms / 1e3, _in_week_s(week, ms / 1e3, True), listing=listing)


READERS: dict[int, Callable[[bytes], Message]] = {
    0x0114: _nav_hpposllh, 0x0113: _nav_hpposecef, 0x0104: _nav_dop, 0x0107: _nav_pvt,
    0x0103: _nav_status, 0x0106: _nav_sol, 0x0102: _nav_posllh, 0x0101: _nav_posecef,
    0x0120: _nav_timegps, 0x0121: _nav_timeutc, NAV_SAT: _nav_sat, NAV_SVINFO: _nav_svinfo,
    0x0143: _nav_sig, 0x0215: _rxm_rawx, 0x0210: _rxm_raw, NAV_EOE: _nav_eoe,
}  # fmt: skip
"""By class and id. Where two tell the same thing, the earlier tells it better.

They raise ValueError or struct.error for a payload that does not fit its layout.
"""
