"""A receiver's signals, losses and place, in words."""

from skydop_engine.geodesy.observer import Observer
from skydop_engine.receiver.formats.foreign import ForeignFormat
from skydop_engine.receiver.nearness import ground_distance_m
from skydop_engine.receiver.report import Losses, Report
from skydop_engine.sky.scene import Scene
from skydop_tui.notation.coordinates import format_coordinates
from skydop_tui.notation.text import counted

NO_POSITION = "Receiver, no position"
_FEW_BAD_CHECKSUMS = 4  # The ends of a log may well be cut.
_ADVICE = {
    ForeignFormat.UBX: "no checksum holds, so record or copy it as binary, not as text",
    ForeignFormat.RTCM: "give the receiver's NMEA output instead",
    ForeignFormat.RINEX_OBSERVATIONS: "give it as a file",
    ForeignFormat.RINEX_NAVIGATION: "give it as --orbits",
    ForeignFormat.GPX: "give a log of NMEA, UBX, gpsd JSON or RINEX",
    ForeignFormat.ARCHIVE: "unpack it first",
}


def format_foreign(foreign: ForeignFormat) -> str:
    """A format that is not decoded, and what to do about it."""
    advice = _ADVICE.get(foreign, "set the receiver to NMEA, or pass its output through gpsd")
    return f"{foreign}, which skydop does not read as a receiver's output; {advice}"


def ubx_advice(losses: Losses) -> str:
    """What to do about UBX without directions. Saved as text, only its short messages survive."""
    enable = "enable the UBX message NAV-SAT, or NAV-SVINFO on a u-blox 7 or older"
    if losses.bad_checksums <= _FEW_BAD_CHECKSUMS:
        return enable
    damaged = f"{losses.bad_checksums:,} messages are damaged"
    return f"{damaged}, so see that it is passed on as binary, not as text, and {enable}"


def format_distance(a: Observer, b: Observer) -> str:
    return f"{ground_distance_m(a, b) / 1000:,.0f} km"


def date_warnings(report: Report) -> list[str]:
    if not report.dated:
        return ["the receiver gives no date, so that of --time, or today's, is assumed"]
    rolled = "the receiver's week number has rolled over, so its date is moved by 1024 weeks"
    return [rolled] * report.rolled_over


def format_losses(losses: Losses) -> str:
    counts = {
        "bad checksum": losses.bad_checksums,
        "partial cycle": losses.partial_cycles,
        "missing direction": losses.missing_directions,
        "unreadable item": losses.unreadable,
        "binary line": losses.binary,
    }
    return ", ".join(counted(count, noun) for noun, count in counts.items() if count)


def format_cn0(cn0_dbhz: float | None) -> str:
    return f"{cn0_dbhz:.0f}" if cn0_dbhz else ""


def distance_warning(scene: Scene, report: Report | None) -> str | None:
    """Warn if the receiver is over a degree or so from the observer, and so has another sky."""
    here = report and report.observer
    if not here or not scene.orbits.satellites or here.distance_m(scene.observer) < 150_000:
        return None
    return f"the receiver is at {format_coordinates(here)}, far from the place of the predictions"
