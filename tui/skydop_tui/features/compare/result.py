"""A comparison and its wording, for the table, the view and the page alike. Nothing is printed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from skydop_engine.geodesy.timescales import DAY_S
from skydop_engine.planning.comparison import SiteComparison, Terms, Visit
from skydop_engine.planning.impasse import Cause, Impasse
from skydop_engine.planning.schedule import MOST_EXACT
from skydop_engine.planning.span import Span
from skydop_tui.canvas.grid import shortened
from skydop_tui.features.compare.question import Question
from skydop_tui.notation.durations import Precision, format_duration
from skydop_tui.notation.numbers import format_pdop, format_percent
from skydop_tui.notation.text import counted
from skydop_tui.verdicts.plan import format_limits

SITE_HEADINGS = ("site", "open", "median PDOP", "worst", "fewest")
VISIT_HEADINGS = ("", "site", "visit", "PDOP", "fewest", "wait")
_LONGEST_NAME, _MOST_NAMED = 30, 3


@dataclass(frozen=True, eq=False)
class CompareResult:
    """What was asked and what was found. Without a schedule, `impasse` says why once it is known.

    A site is an index into `names`, and into the plans and the costs of `found`.
    """

    question: Question
    found: SiteComparison
    impasse: Impasse | None = None

    @property
    def names(self) -> tuple[str, ...]:
        return self.question.names

    @cached_property
    def visits(self) -> tuple[Visit, ...]:
        """The visits to show, on whole minutes: all, or else those of the sites that do fit."""
        exact = self.found.visits or (self.impasse.rest if self.impasse else ())
        return self.found.on_minutes(exact, self._next_minute_s)

    def visit_to(self, site: int) -> Visit | None:
        return next((visit for visit in self.visits if visit.site == site), None)

    @property
    def in_turn(self) -> list[int]:
        """The sites in the order of their visits, and then by rank those that have none."""
        return list(dict.fromkeys([*(visit.site for visit in self.visits), *self.found.ranking]))

    def moment_s(self, site: int) -> float:
        """When to show a site's sky: at its visit, its longest window or the span's start."""
        if visit := self.visit_to(site):
            return visit.stay.start_s
        if (longest_s := self.found.plans[site].longest_period_s) is None:
            return self.found.span.start_s
        return max(self.question.calendar.whole_minutes_s(*longest_s)[0], longest_s[0])

    def _next_minute_s(self, time_s: float) -> float:
        return self.question.calendar.minute_start_s(math.ceil(time_s) + 59)

    def when(self, time_s: float, with_day: bool = True) -> str:
        """A time, with its day if the visits are not all on the first, and any seconds it has."""
        calendar = self.question.calendar
        last_s = max([time_s, *(visit.stay.end_s for visit in self.visits[-1:])])
        later = last_s >= calendar.on_day_s(self.question.start_s, 1)
        seconds = int(time_s - calendar.minute_start_s(time_s))
        return calendar.format_when(time_s, with_day and later) + f":{seconds:02}" * bool(seconds)

    def period(self, start_s: float, end_s: float) -> str:
        end = self.when(end_s, with_day=end_s - start_s >= DAY_S)
        return f"{self.when(start_s)}–{end.removeprefix('T+')}"

    def _finish(self) -> str:
        return self.when(self._next_minute_s(self.visits[-1].stay.end_s))

    def _listed(self, sites: Sequence[int]) -> str:
        """The first few of some sites, as in "P1, P2 and 3 more"."""
        names = [shortened(self.names[site], _LONGEST_NAME) for site in sites]
        if len(names) > _MOST_NAMED:
            names[_MOST_NAMED - 1 :] = [f"{len(names) - _MOST_NAMED + 1} more"]
        return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))

    def headline(self, brief: bool = False) -> str:
        """When all can be done, and unless `brief` in which order; or else why they cannot."""
        count = len(self.names)
        if not self.found.visits:
            lead = "No order fits" if self.found.certain else "No order was found"
            lead = "No visit fits" if count == 1 else lead
            return f"{lead}: {self.reason(brief)}." if self.impasse else f"{lead}."
        who = {1: self._listed([0]), 2: "Both sites"}.get(count, f"All {count} sites")
        order = ", ".join(shortened(self.names[visit.site], _LONGEST_NAME) for visit in self.visits)
        return f"{who} can be done by {self._finish()}{f': {order}' * (count > 1 and not brief)}."

    def reason(self, brief: bool = False) -> str:
        """What stands in the way of a schedule, as a clause."""
        assert self.impasse is not None
        found, cause, obstacles = self.found, self.impasse.cause, self.impasse.obstacles
        terms, count = found.terms, len(self.names)
        visit, limits = (
            format_duration(terms.visit_s, Precision.SECONDS),
            format_limits(terms.limits),
        )
        if cause is Cause.TOO_LITTLE_TIME:
            periods_s = found.span.periods_s
            needed = format_duration(
                count * (terms.visit_s + terms.travel_s) - terms.travel_s, Precision.SECONDS
            )
            text = f"{count} visits with travel take {needed}" if count > 1 else f"it takes {visit}"
            longest = format_duration(max(end_s - start_s for start_s, end_s in periods_s))
            if len(periods_s) == 1:
                text += f", and there is only {longest}"
            else:
                text += f", which {len(periods_s)} working periods of at most {longest} cannot hold"
            return text + (f"; {self._no_window(brief=True)}" if obstacles and not brief else "")
        if cause is Cause.NO_WINDOW:
            return self._no_window(brief)
        if not obstacles:
            return "the search gave up"
        if len(obstacles) > 1 or brief:
            return f"{self._listed(obstacles)} cannot be fitted in with the others"
        usable_s = found.usable_s(obstacles[0])
        times = f"in {len(usable_s)} windows"
        if len(usable_s) == 1:
            times = self.period(*self.question.calendar.whole_minutes_s(*usable_s[0]))
        return (
            f"{self._listed(obstacles)} has {visit} at {limits} only {times}, "
            "when the others leave no room"
        )

    def _no_window(self, brief: bool) -> str:
        assert self.impasse is not None
        sites, terms = self.impasse.obstacles, self.found.terms
        who, one, limits = self._listed(sites), len(sites) == 1, format_limits(terms.limits)
        plans = [self.found.plans[site] for site in sites]
        if all(plan.summary.no_fix_share == 1 for plan in plans):
            return f"{who} never {'has' if one else 'have'} a fix"
        if not any(plan.windows for plan in plans):
            return f"{who} never {'reaches' if one else 'reach'} {limits}"
        visit = format_duration(terms.visit_s, Precision.SECONDS)
        text = f"{who} {'has' if one else 'have'} no {visit} at {limits}"
        longest_s = max(window.duration_s for plan in plans for window in plan.windows)
        return text + f"; the longest is {format_duration(longest_s)}" * (not brief)

    def advice(self, brief: bool = False) -> str:
        """What would let the sites fit, or a caution about the schedule; often nothing."""
        if self.found.visits:
            if self.found.certain:
                return ""
            return f"With over {MOST_EXACT} sites this order may not be the best."
        if self.impasse is None:
            return ""
        ways = [self._changes(terms) for terms in self.impasse.other_terms]
        if (finish_s := self.impasse.later_finish_s) is not None:
            longer = self.question.reaching(finish_s)
            length = counted(longer.days, "day") if longer.days else f"{longer.hours:g} h"
            ways.append(f"a span of {length}")
        joint = ", or " if brief else ", or with "
        sentences = [f"It would fit with {joint.join(ways)}."] * bool(ways)
        if self.impasse.rest and self.impasse.left_out:
            left_out = self._listed(self.impasse.left_out)
            rest = self._listed([visit.site for visit in self.visits])
            rest = rest if len(self.visits) == 1 else f"the other {len(self.visits)}"
            lead = "Or leave" if ways else "Leave"
            finish = "" if brief else f": {rest} can be done by {self._finish()}"
            sentences.append(f"{lead} out {left_out}{finish}.")
        if not sentences:
            step = "lower the cut-off, or use more satellites"
            if self.impasse.cause is Cause.TOO_LITTLE_TIME:
                step = "allow more time first"
            sentences = [f"No one change would help: {step}."]
        if not self.found.certain:
            sentences.append(f"With over {MOST_EXACT} sites not every order is tried.")
        return " ".join(sentences)

    def _changes(self, other: Terms) -> str:
        terms, limits = self.found.terms, other.limits
        fewest = counted(limits.min_satellites, "satellite")
        changes = (
            f"PDOP ≤ {limits.max_pdop:g}" * (limits.max_pdop != terms.limits.max_pdop),
            (fewest if limits.min_satellites else "any number of satellites")
            * (limits.min_satellites != terms.limits.min_satellites),
            f"visits of {format_duration(other.visit_s, Precision.SECONDS)}"
            * (other.visit_s != terms.visit_s),
            f"{format_duration(other.travel_s, Precision.SECONDS)} of travel"
            * (other.travel_s != terms.travel_s),
        )
        return " and ".join(filter(None, changes))

    def conditions(self) -> str:
        """What each visit keeps to."""
        terms, daily = self.found.terms, self.question.request.daily
        travel = f", {format_duration(terms.travel_s, Precision.SECONDS)} of travel" * (
            len(self.names) > 1
        )
        hours = "" if daily is None else f", in {daily}"
        visit = format_duration(terms.visit_s, Precision.SECONDS)
        return f"Visits of {visit} at {format_limits(terms.limits)}{travel}{hours}"

    def site_cells(self, site: int) -> list[str]:
        """A site's row under SITE_HEADINGS. The figures are of the whole span."""
        summary = self.found.plans[site].summary
        return [
            self.names[site],
            format_percent(self.found.costs[site].open_share),
            format_pdop(summary.median_pdop),
            format_pdop(summary.worst_pdop),
            str(summary.fewest_satellites),
        ]

    def visit_rows(self) -> list[list[str]]:
        """A row for each visit under VISIT_HEADINGS. A wait is what is left over after travel."""
        rows, ready_s = [], math.inf
        for number, visit in enumerate(self.visits, 1):
            site, stay = visit.site, visit.stay
            wait = format_duration(stay.start_s - ready_s) if stay.start_s >= ready_s + 60 else ""
            figures = format_pdop(stay.worst_pdop), str(stay.fewest_satellites), wait
            times = self.period(stay.start_s, stay.end_s)
            rows.append([str(number), self.names[site], times, *figures])
            ready_s = stay.end_s + self.found.terms.travel_s
        return rows

    def timeline(self, columns: int) -> Span:
        """As much of the span as leaves a visit two columns, but at least all the visits."""
        span = self.found.span
        if not self.found.visits:
            return span
        busy_s = self.visits[-1].stay.end_s - span.start_s
        length_s = 3600.0 * math.ceil(max(busy_s, self.found.terms.visit_s * columns / 2) / 3600)
        if length_s >= 0.8 * span.length_s:
            return span
        end_s = span.start_s + length_s
        working_s = tuple((a, min(b, end_s)) for a, b in span.working_s if a < end_s)
        length_s = working_s[-1][1] - span.start_s if working_s else length_s
        return Span(span.start_s, length_s, span.step_s, working_s)
