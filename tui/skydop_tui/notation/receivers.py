"""A receiver's signals and losses, in words."""

from skydop_engine.receiver.report import Losses
from skydop_tui.notation.text import counted


def format_losses(losses: Losses) -> str:
    counts = {
        "bad checksum": losses.bad_checksums,
        "partial cycle": losses.partial_cycles,
        "missing direction": losses.missing_directions,
        "unreadable item": losses.unreadable,
        "binary line": losses.binary,
    }
    return ", ".join(counted(count, noun) for noun, count in counts.items() if count)


def format_snr(snr_dbhz: float | None) -> str:
    return "" if snr_dbhz is None else f"{snr_dbhz:.0f}"
