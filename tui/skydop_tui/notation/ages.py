"""The age of orbits in words, and the warnings and errors that it leads to."""

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.timescales import DAY_S
from skydop_engine.orbits.age import STALE_AFTER_S, Age, age_at, hard_limits_s, worst_times_s
from skydop_engine.orbits.protocol import Kind, Orbits
from skydop_engine.wording import counted
from skydop_tui.notation.durations import Precision, format_duration
from skydop_tui.notation.times import gps_clock


def format_dated(age: Age) -> str:
    """The orbits' date and age, as in "for 2024-04-13 (3 days old)"."""
    return f"for {format_epoch(age)} ({format_age(age)})"


def format_epoch(age: Age) -> str:
    """The date that the orbits are for."""
    time_s = age.epoch_s if age.span_s is None else age.own_time_s
    return f"{gps_clock(time_s):%Y-%m-%d}"


def format_age(age: Age) -> str:
    """How the time asked for relates to the orbits, as in "3 days old" or "within its span"."""
    if age.uncovered:
        return f"{_roughly(age.beyond_s)} outside its span"
    if age.extrapolated and not age.stale:
        return f"extrapolated {_roughly(age.beyond_s)}"
    if age.span_s is not None and not age.stale:
        return "within its span"
    if abs(age.age_s) < 60:
        return "at its own time"
    if age.age_s < 0:
        return f"in {_roughly(age.age_s)}"
    return f"{_roughly(age.age_s)} old"


def format_times(ends_s: tuple[float, float]) -> str:
    """A period in GPS time, with each end rounded to the nearest minute."""
    first, last = (f"{gps_clock(end_s + 30):%Y-%m-%d %H:%M}" for end_s in ends_s)
    return f"{first} to {last} GPS time"


def age_warnings(age: Age | None) -> list[str]:
    """Warnings of orbits that are stale or extrapolated. Simulated orbits have no age."""
    if age is None:
        return []
    if age.stale:
        return [_stale_warning(age)]

    warnings = []
    if age.stale_satellites:
        warnings.append(
            f"the orbits of {counted(age.stale_satellites, 'satellite')} are more than "
            f"{STALE_AFTER_S / DAY_S:g} days off, and up to {_roughly(age.oldest_s)}; "
            f"{_likely_errors(age)}"
        )
    if age.extrapolated:
        warnings.append(_extrapolation_warning(age))
    return warnings


def _stale_warning(age: Age) -> str:
    warning = (
        f"the orbits are for {format_epoch(age)}, {_roughly(age.age_s)} from the time asked for; "
        f"{_likely_errors(age)}"
    )
    if age.kind is Kind.ALMANAC:
        warning += "; an almanac may also be older by 19.6 years, after which its weeks repeat"
    return warning


def _likely_errors(age: Age) -> str:
    errors = f"expect errors of {age.likely_error_deg:.2g} degrees, and far more for a few"
    if age.low_orbits:
        return f"low orbits are useless by then, and of the others {errors}"
    return errors


def _extrapolation_warning(age: Age) -> str:
    side = "after the last" if age.beyond_s > 0 else "before the first"
    warning = f"the orbits are extrapolated to {_roughly(age.beyond_s)} {side} record"
    if age.gap_s:
        warning += f", in a gap from {format_times(age.gap_s)}"
    return warning


def require_covered(orbits: Orbits, start_s: float, span_s: float = 0.0) -> None:
    """Refuse a time or a span for which precise orbits have no positions."""
    limits_s = hard_limits_s(orbits)
    if limits_s is None:
        return

    for time_s in worst_times_s(orbits, start_s, start_s + span_s):
        age = age_at(orbits, time_s)
        if age is None or not age.uncovered:
            continue

        at_start = time_s == start_s
        if age.gap_s is not None:
            problem = _gap_problem(age.gap_s, at_start=at_start)
        else:
            problem = _outside_problem(limits_s, age.beyond_s, at_start=at_start)
        raise SkydopError(f"{orbits.name} {problem}")


def _gap_problem(gap_s: tuple[float, float], *, at_start: bool) -> str:
    gap = f"has a gap from {format_times(gap_s)}"
    if at_start:
        return f"{gap}, and the time asked for is in it; add the missing file"
    return (
        f"{gap}, and the span asked for runs into it; add the missing file, or give fewer --hours"
    )


def _outside_problem(limits_s: tuple[float, float], beyond_s: float, *, at_start: bool) -> str:
    spans = f"spans {format_times(limits_s)}"
    outside = f"{_roughly(beyond_s)} outside that"
    if at_start:
        return f"{spans}, and the time asked for is {outside}; precise orbits are not extrapolated"
    return (
        f"{spans}, and the span asked for ends {outside}; give fewer --hours, or an earlier --time"
    )


def _roughly(duration_s: float) -> str:
    return format_duration(duration_s, Precision.ROUGH)
