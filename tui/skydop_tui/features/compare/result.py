"""A comparison's visits, times and rows, for the table, the view and the page alike."""

import math
from dataclasses import dataclass
from functools import cached_property

from skydop_engine.geodesy.timescales import DAY_S, HOUR_S
from skydop_engine.planning.comparison import SiteComparison, Visit
from skydop_engine.planning.impasse import Impasse
from skydop_engine.planning.span import Span
from skydop_tui.features.compare.campaign import Campaign
from skydop_tui.notation.durations import format_duration
from skydop_tui.notation.numbers import format_pdop, format_percent

SITE_HEADINGS = ("site", "open", "median PDOP", "worst", "fewest")
VISIT_HEADINGS = ("", "site", "visit", "PDOP", "fewest", "wait")

_MIN_SHOWN_WAIT_S = 60
_COLUMNS_PER_VISIT = 2
_NEARLY_WHOLE_SHARE = 0.8  # A timeline that would show this much of the span shows all of it.


@dataclass(frozen=True, eq=False)
class CompareResult:
    """What was asked and what was found. Without a schedule, `impasse` says why once it is known.

    A site is an index into `names`, and into the plans and the costs of `found`.
    """

    campaign: Campaign
    found: SiteComparison
    impasse: Impasse | None = None

    @property
    def names(self) -> tuple[str, ...]:
        return self.campaign.names

    @cached_property
    def visits(self) -> tuple[Visit, ...]:
        """The visits to show, on whole minutes: all, or else those of the sites that do fit."""
        exact = self.found.visits
        if not exact and self.impasse is not None:
            exact = self.impasse.rest
        return self.found.on_minutes(exact, self._next_minute_s)

    def visit_to(self, site: int) -> Visit | None:
        return next((visit for visit in self.visits if visit.site == site), None)

    @property
    def visiting_order(self) -> list[int]:
        """The sites in the order of their visits, and then by rank those that have none."""
        visited = [visit.site for visit in self.visits]
        return visited + [site for site in self.found.ranking if site not in visited]

    def good_s(self, site: int) -> float:
        """A site's time in windows that are long enough for a visit."""
        return sum(end_s - start_s for start_s, end_s in self.found.usable_s(site))

    def sky_time_s(self, site: int) -> float:
        """When to show a site's sky: at its visit, its longest window or the span's start."""
        if visit := self.visit_to(site):
            return visit.stay.start_s
        longest_s = self.found.plans[site].longest_period_s
        if longest_s is None:
            return self.found.span.start_s
        start_s, end_s = longest_s
        first_minute_s, _ = self.campaign.calendar.whole_minutes_s(start_s, end_s)
        return max(first_minute_s, start_s)

    def _next_minute_s(self, time_s: float) -> float:
        """The first whole minute at or after a time."""
        return self.campaign.calendar.minute_start_s(math.ceil(time_s) + 59)

    def when(self, time_s: float, *, with_day: bool = True) -> str:
        """A time, with its day if it or any visit is after the first, and any seconds it has."""
        calendar = self.campaign.calendar
        latest_s = max(time_s, self.visits[-1].stay.end_s) if self.visits else time_s
        second_day_s = calendar.on_day_s(self.campaign.start_s, days_later=1)
        text = calendar.format_when(time_s, with_day=with_day and latest_s >= second_day_s)
        seconds = int(time_s - calendar.minute_start_s(time_s))
        return f"{text}:{seconds:02}" if seconds else text

    def period(self, start_s: float, end_s: float) -> str:
        """Two times with a dash between. The end has its day only if it is a day or more later."""
        end = self.when(end_s, with_day=end_s - start_s >= DAY_S)
        return f"{self.when(start_s)}–{end.removeprefix('T+')}"

    def finish(self) -> str:
        """The minute by which the last visit has ended."""
        return self.when(self._next_minute_s(self.visits[-1].stay.end_s))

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
        """A row for each visit under VISIT_HEADINGS, without the last column if none has a wait."""
        rows = [
            [
                str(number),
                self.names[visit.site],
                self.period(visit.stay.start_s, visit.stay.end_s),
                format_pdop(visit.stay.worst_pdop),
                str(visit.stay.fewest_satellites),
            ]
            for number, visit in enumerate(self.visits, 1)
        ]
        waits = self._waits()
        if any(waits):
            for row, wait in zip(rows, waits, strict=True):
                row.append(wait)
        return rows

    def _waits(self) -> list[str]:
        """For each visit, the time from arriving to starting. The first visit has no wait."""
        waits = []
        arrival_s = math.inf
        for visit in self.visits:
            wait_s = visit.stay.start_s - arrival_s
            waits.append(format_duration(wait_s) if wait_s >= _MIN_SHOWN_WAIT_S else "")
            arrival_s = visit.stay.end_s + self.found.terms.travel_s
        return waits

    def timeline_span(self, columns: int) -> Span:
        """The first hours of the span: few enough that a visit shows, but with all the visits."""
        span = self.found.span
        if not self.found.visits:
            return span
        busy_s = self.visits[-1].stay.end_s - span.start_s
        legible_s = self.found.terms.visit_s * columns / _COLUMNS_PER_VISIT
        length_s = HOUR_S * math.ceil(max(busy_s, legible_s) / HOUR_S)
        if length_s >= _NEARLY_WHOLE_SHARE * span.length_s:
            return span

        cut_s = span.start_s + length_s
        working_s = tuple(
            (start_s, min(end_s, cut_s)) for start_s, end_s in span.working_s if start_s < cut_s
        )
        if working_s:
            _, last_end_s = working_s[-1]
            length_s = last_end_s - span.start_s
        return Span(span.start_s, length_s, span.step_s, working_s)
