"""The age of orbits in words, and the warnings and errors that it leads to."""

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.timescales import DAY_S
from skydop_engine.orbits.age import STALE_AFTER_S, Age, age_at, hard_limits_s, worst_times_s
from skydop_engine.orbits.protocol import Kind, Orbits
from skydop_tui.notation.durations import Precision, format_duration
from skydop_tui.notation.text import counted
from skydop_tui.notation.times import gps_clock


def format_dated(age: Age) -> str:
    return f"for {format_epoch(age)} ({format_age(age)})"


def format_epoch(age: Age) -> str:
    return f"{gps_clock(age.epoch_s if age.span_s is None else age.own_time_s):%Y-%m-%d}"


def format_age(age: Age) -> str:
    if age.uncovered:
        return f"{format_duration(age.beyond_s, Precision.ROUGH)} outside its span"
    if age.extrapolated and not age.stale:
        return f"extrapolated {format_duration(age.beyond_s, Precision.ROUGH)}"
    if age.span_s is not None and not age.stale:
        return "within its span"
    if abs(age.age_s) < 60:
        return "at its own time"
    return (
        f"{format_duration(age.age_s, Precision.ROUGH)} old"
        if age.age_s >= 0
        else f"in {format_duration(age.age_s, Precision.ROUGH)}"
    )


def format_times(ends_s: tuple[float, float]) -> str:
    first, last = (f"{gps_clock(end_s + 30):%Y-%m-%d %H:%M}" for end_s in ends_s)
    return f"{first} to {last} GPS time"


def age_warnings(age: Age | None) -> list[str]:
    if age is None:
        return []
    errors = f"expect errors of {age.likely_error_deg:.2g} degrees, and far more for a few"
    if age.low_orbits:
        errors = "low orbits are useless by then, and of the others " + errors
    if age.stale:
        if age.kind is Kind.ALMANAC:
            errors += "; an almanac may also be older by 19.6 years, after which its weeks repeat"
        epoch, apart = format_epoch(age), format_duration(age.age_s, Precision.ROUGH)
        return [f"the orbits are for {epoch}, {apart} from the time asked for; {errors}"]
    warnings = []
    if age.stale_satellites:
        warnings.append(
            f"the orbits of {counted(age.stale_satellites, 'satellite')} are more than "
            f"{STALE_AFTER_S / DAY_S:g} days off, and up to "
            f"{format_duration(age.oldest_s, Precision.ROUGH)}; {errors}"
        )
    if age.extrapolated:
        side = "after the last" if age.beyond_s > 0 else "before the first"
        gap = f", in a gap from {format_times(age.gap_s)}" if age.gap_s else ""
        beyond = format_duration(age.beyond_s, Precision.ROUGH)
        warnings.append(f"the orbits are extrapolated to {beyond} {side} record{gap}")
    return warnings


def require_covered(orbits: Orbits, start_s: float, span_s: float = 0.0) -> None:
    """Refuse a time or a span for which precise orbits have no positions."""
    if (limits_s := hard_limits_s(orbits)) is None:
        return
    for time_s in worst_times_s(orbits, start_s, start_s + span_s):
        age = age_at(orbits, time_s)
        if age is None or not age.uncovered:
            continue
        at_start = time_s == start_s
        if age.gap_s is not None:
            what = "the time asked for is in it" if at_start else "the span asked for runs into it"
            advice = "add the missing file" + ("" if at_start else ", or give fewer --hours")
            raise SkydopError(
                f"{orbits.name} has a gap from {format_times(age.gap_s)}, and {what}; {advice}"
            )
        what, advice = "the span asked for ends", "give fewer --hours, or an earlier --time"
        if at_start:
            what, advice = "the time asked for is", "precise orbits are not extrapolated"
        raise SkydopError(
            f"{orbits.name} spans {format_times(limits_s)}, and {what} "
            f"{format_duration(age.beyond_s, Precision.ROUGH)} outside that; {advice}"
        )
