"""A plan in words, for tables, views and pages alike. Times are in whole minutes."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from skydop_engine.geodesy.timescales import DAY_S, HOUR_S
from skydop_engine.planning.costs import Cost, Costs
from skydop_engine.planning.plan import Plan, Summary
from skydop_engine.planning.span import Period
from skydop_engine.planning.windows import Limits, Window
from skydop_tui.inputs.plan import PlanRequest
from skydop_tui.inputs.working_hours import days_of
from skydop_tui.notation.durations import format_duration
from skydop_tui.notation.masks import name_of
from skydop_tui.notation.numbers import format_dop, format_pdop, format_percent
from skydop_tui.notation.text import counted
from skydop_tui.notation.times import Calendar

ALL_DAY = "all day"


def format_limits(limits: Limits) -> str:
    text = f"PDOP ≤ {limits.max_pdop:g}"
    return f"{text} with {limits.min_satellites} satellites" if limits.min_satellites else text


def summary_json(summary: Summary, calendar: Calendar) -> dict[str, object]:
    """A summary for JSON, in which no fix is null."""
    return {
        "median_pdop": summary.median_pdop if math.isfinite(summary.median_pdop) else None,
        "worst_pdop": summary.worst_pdop if math.isfinite(summary.worst_pdop) else None,
        "worst_time": calendar.format_zoned(np.array([summary.worst_time_s]))[0],
        "fewest_satellites": summary.fewest_satellites,
        "no_fix_percent": 100 * summary.no_fix_share,
    }


class Day(NamedTuple):
    """One day of a plan: its working period, its time in windows and its best stretch."""

    period_s: Period
    summary: Summary
    good_s: float
    best: Window | None

    @property
    def always_good(self) -> bool:
        return self.good_s >= self.period_s[1] - self.period_s[0] - 1e-3


@dataclass(frozen=True, eq=False)
class Verdict:
    """A plan and its wording. `costs` and `remedies` are None until they have been computed."""

    plan: Plan
    request: PlanRequest
    calendar: Calendar
    site_names: tuple[str, ...]
    costs: Costs | None = None
    remedies: tuple[Limits, ...] | None = None

    @cached_property
    def days(self) -> list[Day]:
        """A row for each day, if the plan was asked for by the day."""
        if self.request.days is None and self.request.daily is None:
            return []
        plan, days = self.plan, []
        for start_s, end_s in days_of(self.calendar, plan.span):
            good_s = sum(
                max(min(w.end_s, end_s) - max(w.start_s, start_s), 0) for w in plan.windows
            )
            best = plan.best_of((start_s, end_s))
            summary = plan.summary_of((start_s, end_s))
            days.append(Day((start_s, end_s), summary, good_s, best and plan.on_the_minute(best)))
        return days

    @cached_property
    def best(self) -> Window | None:
        """The best stretch or, if no window is that long, the longest window."""
        plan = self.plan
        if plan.best is not None:
            return plan.on_the_minute(plan.best)
        return max(plan.windows, key=lambda window: window.duration_s, default=None)

    def when(self, time_s: float) -> str:
        return self.calendar.format_when(time_s, with_day=self.plan.span.length_s > DAY_S)

    def period(self, start_s: float, end_s: float, brief: bool = False) -> tuple[str, str]:
        """The whole minutes within a period, and their length. If `brief`, without year or zone."""
        first_s, last_s = self.calendar.whole_minutes_s(start_s, end_s)
        length = format_duration(last_s - first_s or end_s - start_s)
        if not brief:
            return self.calendar.format_range(first_s, last_s), length
        end = self.when(last_s) if last_s - first_s >= DAY_S else self.calendar.format_when(last_s)
        return f"{self.when(first_s)}–{end.removeprefix('T+')}", length

    def is_whole_day(self, start_s: float, end_s: float) -> bool:
        """Whether a period runs from one time of day to the same on the next."""
        return abs(self.calendar.on_day_s(start_s, 1, None) - end_s) < 1

    def extent(self) -> str:
        """All the time that was planned, to follow a word such as "good"."""
        span, daily = self.plan.span, self.request.daily
        if daily is not None:
            days = f" on each of {len(self.days)} days" * (len(self.days) > 1)
            if daily.minutes is None or len(self.days) > 1:
                return f"throughout {daily}{days}"
            ends = map(self.calendar.format_clock, (span.start_s, span.end_s))
            return f"throughout {'–'.join(ends)}"
        if self.is_whole_day(span.start_s, span.end_s):
            return ALL_DAY
        if self.request.days is not None and span.length_s >= self.request.days * DAY_S - HOUR_S:
            return f"for {self.request.days} whole days"
        return f"for all {format_duration(span.length_s)}"

    def headline(self, brief: bool = False) -> str:
        """Whether the limits are met, and for how much of the time."""
        plan, limits = self.plan, format_limits(self.plan.limits)
        whole, wanted = format_duration(plan.span.planned_s), plan.limits.min_duration_s
        if plan.longest_period_s is None:
            return f"There is no time in these {whole} at {limits}."
        if not plan.windows:
            ends, length = self.period(*plan.longest_period_s, brief)
            return (
                f"No window at {limits} lasts {format_duration(wanted)}; "
                f"the longest is {length}, {ends}."
            )
        if plan.always_good:
            return f"Good {self.extent()} at {limits}."
        windows = counted(len(plan.windows), "window")
        windows += f" of {format_duration(wanted)} or more" * bool(wanted)
        if brief:
            return f"Good for {format_duration(plan.good_s)} at {limits}."
        return f"Good for {format_duration(plan.good_s)} of {whole} at {limits}, in {windows}."

    def advice(self, brief: bool = False) -> str:
        """When best to measure or, if there is no window, what would give one."""
        if (best := self.best) is None:
            return self._remedy()
        ends, length = self.period(best.start_s, best.end_s, brief)
        lead = "The longest window"
        if self.plan.best is not None:
            lead = f"The best {format_duration(best.duration_s)}"
        if brief:
            return f"{lead} is {ends}."
        ends += f" ({length})" * (self.plan.best is None)
        return (
            f"{lead} is {ends}, with PDOP at most {format_dop(best.worst_pdop)} and "
            f"{best.fewest_satellites} or more satellites."
        )

    def _remedy(self) -> str:
        if self.remedies is None:
            return ""
        limits, ways = self.plan.limits, []
        for other in self.remedies:
            changes = (
                f"PDOP ≤ {other.max_pdop:g}" * (other.max_pdop != limits.max_pdop),
                counted(other.min_satellites, "satellite")
                * (other.min_satellites != limits.min_satellites),
                f"a length of {format_duration(other.min_duration_s)}"
                * (other.min_duration_s != limits.min_duration_s),
            )
            ways.append(" and ".join(filter(None, changes)))
        if not ways:
            return "No limit would help: lower the cut-off, or use more satellites."
        return f"A window would fit with {', or with '.join(ways)}."

    def figures(self, brief: bool = False) -> str:
        """The typical and the worst PDOP, and the fewest satellites."""
        summary = self.plan.summary
        fewest, when = summary.fewest_satellites, self.when(summary.worst_time_s)
        typical = f"PDOP is typically {format_dop(summary.median_pdop)}"
        least = f"{fewest}+ used" if brief else f"at least {counted(fewest, 'satellite')}"
        least = least if fewest else "at times none in use"
        if not summary.no_fix_share:
            return f"{typical}, at worst {format_dop(summary.worst_pdop)} at {when}; {least}."
        lacking = f"no fix {format_percent(summary.no_fix_share)} of the time, first at {when}"
        text = f"{typical}; {lacking}" if summary.no_fix_share < 0.5 else f"There is {lacking}"
        return f"{text}; {least}."

    def openness(self) -> str:
        """The share of the satellite-time that is open; empty if there are no obstacles."""
        if self.costs is None or not self.costs.each:
            return ""
        sky = "common sky" if len(self.site_names) > 1 else "sky"
        return f"{format_percent(self.costs.open_share)} of the {sky}'s satellite-time is open."

    def ranked_costs(self) -> list[Cost]:
        each = self.costs.each if self.costs else ()
        return sorted(each, key=lambda cost: (-cost.lost_share, -cost.regained_s))

    def obstacle(self, cost: Cost) -> str:
        """An obstacle's name, after its site's if there are several sites."""
        site = f"{self.site_names[cost.site]}: " * (len(self.site_names) > 1)
        return site + name_of(cost.obstacle)

    @staticmethod
    def loss(cost: Cost) -> str:
        """What an obstacle takes."""
        windows = f", and {format_duration(cost.regained_s)} of windows" * (cost.regained_s >= 60)
        return f"takes {format_percent(cost.lost_share)}{windows}"

    def day_cells(self, day: Day) -> list[str]:
        """A day's row under DAY_HEADINGS."""
        clock, summary = self.calendar.format_clock, day.summary
        hours = ALL_DAY if self.is_whole_day(*day.period_s) else "–".join(map(clock, day.period_s))
        good = ALL_DAY if day.always_good else format_duration(day.good_s) if day.good_s else "none"
        best = day.best
        return [
            self.calendar.format_day(day.period_s[0]),
            hours,
            good,
            "–"
            if best is None
            else clock(self.calendar.whole_minutes_s(best.start_s, best.end_s)[0]),
            format_pdop(summary.median_pdop),
            format_pdop(summary.worst_pdop),
            clock(summary.worst_time_s),
            str(summary.fewest_satellites),
        ]


DAY_HEADINGS = ("day", "hours", "good", "best from", "typical", "worst", "at", "fewest")
