"""A receiver's losses, dates and distances, in words."""

from skydop_engine.geodesy.observer import Observer
from skydop_engine.receiver.nearness import ground_distance_m
from skydop_engine.receiver.report import Losses, Report
from skydop_engine.wording import counted


def format_distance(a: Observer, b: Observer) -> str:
    return f"{ground_distance_m(a, b) / 1000:,.0f} km"


def format_losses(losses: Losses) -> str:
    counts = {
        "bad checksum": losses.bad_checksums,
        "partial cycle": losses.partial_cycles,
        "missing direction": losses.missing_directions,
        "unreadable item": losses.unreadable,
        "binary line": losses.binary,
    }
    return ", ".join(counted(count, noun) for noun, count in counts.items() if count)


def loss_warnings(name: str, losses: Losses) -> list[str]:
    lost = format_losses(losses)
    return [f"{name}: passed over {lost}"] if lost else []


def wild_date_warnings(name: str, reports: int) -> list[str]:
    return [f"{name}: passed over {counted(reports, 'cycle')} with a wild date"] if reports else []


def rollover_warnings(report: Report) -> list[str]:
    if not report.rolled_over:
        return []
    return ["the receiver's week number has rolled over, so its date is moved by 1024 weeks"]
