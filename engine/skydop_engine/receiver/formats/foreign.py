"""Recognises the formats that are not decoded, so that a refusal can name them."""

import re
from collections.abc import Iterator
from enum import StrEnum
from typing import Literal, NamedTuple


class ForeignFormat(StrEnum):
    """A format that receivers or their logs come in, by the name that its users know."""

    UBX = "damaged u-blox UBX"  # It is decoded if any of its checksums holds.
    ALLYSTAR = "Allystar binary"
    SIRF = "SiRF binary"
    SKYTRAQ = "SkyTraq binary"
    SBF = "Septentrio SBF"
    NOVATEL = "NovAtel binary"
    RTCM = "RTCM 3"
    TSIP = "Trimble TSIP"
    GARMIN = "Garmin binary"
    RINEX_OBSERVATIONS = "RINEX observations"
    RINEX_NAVIGATION = "RINEX navigation data"
    GPX = "a GPX track"
    ARCHIVE = "an archive"


class _Framing(NamedTuple):
    """A frame's first bytes, where its 16-bit length is, and how many bytes that leaves out."""

    sync: bytes
    length_at: int
    order: Literal["little", "big"]
    overhead: int


_FRAMINGS = {
    ForeignFormat.UBX: _Framing(rb"\xb5\x62", 4, "little", 8),
    ForeignFormat.ALLYSTAR: _Framing(rb"\xf1\xd9", 4, "little", 8),
    ForeignFormat.SIRF: _Framing(rb"\xa0\xa2", 2, "big", 8),
    ForeignFormat.SKYTRAQ: _Framing(rb"\xa0\xa1", 2, "big", 7),
    ForeignFormat.SBF: _Framing(rb"\$@", 6, "little", 0),
    ForeignFormat.NOVATEL: _Framing(rb"\xaa\x44\x12\x1c", 8, "little", 32),
    ForeignFormat.RTCM: _Framing(rb"\xd3[\x00-\x03]", 1, "big", 6),
}
_BEGINNINGS = {
    ForeignFormat.RINEX_OBSERVATIONS: rb".{20}O.{39}RINEX VERSION|.{60}CRINEX VERS",
    ForeignFormat.RINEX_NAVIGATION: rb".{60}RINEX VERSION",
    ForeignFormat.GPX: rb"(?s).{0,300}<gpx\b",
    ForeignFormat.ARCHIVE: rb"\xfd7zXZ|BZh[1-9]|PK\x03\x04|\x28\xb5\x2f\xfd|\x1f\x9d|7z\xbc\xaf",
}
# Trimble and Garmin both put a packet between DLE and DLE ETX, and double any DLE within it.
_DLE_PACKET = rb"\x10([^\x10\x03](?:[^\x10]|\x10\x10){0,1000}+)\x10\x03"


def identify(sample: bytes) -> ForeignFormat | None:
    """The format of a stream's first bytes, if known. Noise can pass for a frame, but not two."""
    for name, pattern in _BEGINNINGS.items():
        if re.match(pattern, sample.removeprefix(b"\xef\xbb\xbf")):
            return name
    counts = {name: sum(_frames(sample, framing)) for name, framing in _FRAMINGS.items()}
    if counts[commonest := max(counts, key=counts.__getitem__)] > 1:
        return commonest
    if run := re.search(_DLE_PACKET * 3, sample):
        packets = [packet.replace(b"\x10\x10", b"\x10") for packet in run.groups()]
        sized = all(len(packet) > 2 and packet[1] == len(packet) - 3 for packet in packets)
        return ForeignFormat.GARMIN if sized else ForeignFormat.TSIP
    return None


def _frames(sample: bytes, framing: _Framing) -> Iterator[bool]:
    """For each apparent frame, whether its length leads to another frame, a sentence or the end."""
    follower = re.compile(framing.sync + rb"|\$[A-Z]|\Z")
    for start in (match.start() for match in re.finditer(framing.sync, sample)):
        at = start + framing.length_at
        end = start + framing.overhead + int.from_bytes(sample[at : at + 2], framing.order)
        yield start < end <= len(sample) and follower.match(sample, end) is not None
