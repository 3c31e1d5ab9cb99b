"""What an antenna got, in words: for `check`, its page, `mask learn` and the dashboard."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

from skydop_engine.masks.mask import Mask
from skydop_engine.orbits.satellite import Satellite, System
from skydop_engine.receiver.checking.collector import Share, Tally, total_of
from skydop_engine.receiver.checking.findings import OPEN_SKY_DBHZ, Finding, Findings, Kind, find
from skydop_engine.receiver.checking.learning import SHORTEST_S
from skydop_tui.notation.durations import format_duration
from skydop_tui.notation.selections import SYSTEM_NAMES
from skydop_tui.notation.text import counted

_POINTS = "north north-east east south-east south south-west west north-west"
_COMPLETE_PERCENT = 95.0
_ENOUGH_KNOWN = 0.5
_HARMLESS_WALL_DEG = 15.0  # Few surveys use a satellite below this.
_NEARLY_ALL_PERCENT, _LAGS_BY_PERCENT = 98.5, 5.0


def compass_point(azimuth_deg: float) -> str:
    return _POINTS.split()[round(azimuth_deg / 45) % 8]


def format_completeness(share: Share) -> str:
    """A completeness, rounded down so that it never reads as a limit that it misses."""
    return "–" if not share.expected else f"{1000 * share.tracked // share.expected / 10:.1f} %"


def format_finding(finding: Finding, brief: bool = False) -> str:
    """A finding as a clause. If `brief`, it fits a narrow panel."""
    start, end, top = finding.from_azimuth_deg, finding.to_azimuth_deg, finding.top_deg
    all_round = finding.width_deg == 360
    if finding.kind is Kind.BLOCKED:
        if brief and not all_round:
            return f"{start:g}–{end:g}° blocked up to {top:g}°"
        return f"blocked up to {top:g}° " + (
            "all round" if all_round else f"from {start:g}° to {end:g}°"
        )
    assert finding.weaker_db is not None
    if all_round and top == 90:
        best = f"at best {OPEN_SKY_DBHZ - finding.weaker_db:.0f} dB-Hz"
        return "weak all round" + f", {best}: check the cable, and what is overhead" * (not brief)
    here, other = compass_point(finding.middle_deg), finding.better_azimuth_deg
    weaker = f"the {here} is {finding.weaker_db:.0f} dB weaker"
    if brief:
        return weaker.removeprefix("the ")
    better = "rest" if other is None or compass_point(other) == here else compass_point(other)
    return f"{weaker} than the {better} at the same height, up to {top:g}°"


def format_satellites(satellites: Sequence[Satellite], most: int = 6) -> str:
    """Ids, but only a count for a system that has more than `most`."""
    groups = []
    for system, members in groupby(satellites, lambda satellite: satellite.system):
        ids = [satellite.id for satellite in members]
        groups.append(
            " ".join(ids) if len(ids) <= most else f"{len(ids)} of {SYSTEM_NAMES[system]}"
        )
    return ", ".join(groups)


@dataclass(frozen=True, eq=False)
class Assessment:
    """A tally, what stands out in it, and the wording of both. `mask` is what was counted by."""

    tally: Tally
    mask: Mask

    @cached_property
    def findings(self) -> Findings:
        return find(self.tally.evidence)

    @cached_property
    def surprises(self) -> list[Finding]:
        """The findings, less those that the mask's own obstacles account for."""
        obstacles = replace(self.mask, cutoff_deg=0.0)
        return [one for one in self.findings.each if not one.is_foreseen_by(obstacles)]

    @property
    def total(self) -> Share:
        return total_of(self.tally.systems)

    @property
    def is_incomplete(self) -> bool:
        percent = self.total.percent
        return percent is not None and percent < _COMPLETE_PERCENT

    @property
    def troubles(self) -> list[Finding]:
        """The surprises, less a low skyline that costs little."""
        return [
            one
            for one in self.surprises
            if self.is_incomplete or one.kind is Kind.WEAK or one.top_deg > _HARMLESS_WALL_DEG
        ]

    @property
    def is_sound(self) -> bool:
        return not (self.troubles or self.is_incomplete or self.tally.gaps_s or self.laggard())

    def headline(self) -> str:
        """The verdict, in a few words and without a full stop."""
        evidence, kinds = self.tally.evidence, {finding.kind for finding in self.troubles}
        if Kind.BLOCKED in kinds:
            return "The sky is partly blocked"
        if kinds:
            return "Some signals are weak"
        if not evidence.samples.any():
            return "The sky cannot be judged"
        if self.is_incomplete:
            return "Signals are missing, though no obstacle shows"
        if self.surprises:
            return f"The sky is open above {max(one.top_deg for one in self.surprises):g}°"
        if self.findings.each:
            return "The sky is as its mask has it"
        if self.findings.known_share < _ENOUGH_KNOWN:
            return "Nothing looks wrong so far"
        return "The sky is clear"

    def completeness(self) -> str:
        """How much of what was expected came in, as a sentence; empty if that is not known."""
        above = "above the mask" if self.mask.parts else f"above {self.mask.cutoff_deg:g}°"
        if self.total.expected:
            good = f"; a good site gets {_COMPLETE_PERCENT:g} % or more" * self.is_incomplete
            return (
                f"{format_completeness(self.total)} of the expected signals {above} came in{good}."
            )
        if (listed := total_of(self.tally.listed)).expected:
            return f"{format_completeness(listed)} of the satellites listed {above} had a signal."
        return ""

    def laggard(self) -> str:
        """A sentence on a system that loses signals where GPS has nearly all; or nothing."""
        shares = self.tally.systems
        if System.GPS not in shares or self.tally.evidence.length_s < SHORTEST_S:
            return ""
        worst = min(shares, key=lambda system: shares[system].percent or 0)
        few, many = shares[worst], shares[System.GPS]
        if (many.percent or 0) < max(_NEARLY_ALL_PERCENT, (few.percent or 0) + _LAGS_BY_PERCENT):
            return ""
        return (
            f"{SYSTEM_NAMES[worst]} got only {format_completeness(few)} beside GPS's "
            f"{format_completeness(many)}, which may be the receiver's doing."
        )

    def outages(self) -> str:
        """The gaps as a clause; empty if there are none."""
        gaps_s = self.tally.gaps_s
        length = format_duration(sum(end_s - start_s for start_s, end_s in gaps_s))
        if len(gaps_s) > 1:
            return f"{counted(len(gaps_s), 'gap')}, {length} in all"
        return f"a gap of {length}" * len(gaps_s)

    def sentences(self) -> list[str]:
        outages = self.outages() and f"The log has {self.outages()}."
        blocked = any(one.kind is Kind.BLOCKED for one in self.troubles)
        advice = "A higher or more open spot would help." * blocked
        texts = f"{self.headline()}.", self.completeness(), advice, self.laggard(), outages
        return [text for text in texts if text]

    def verdict(self) -> str:
        return " ".join(self.sentences())

    def finding_lines(self) -> list[str]:
        lines = [
            format_finding(one) + ", as the mask has it" * (one not in self.surprises)
            for one in sorted(self.findings.each, key=lambda one: one not in self.surprises)
        ]
        if cutoff_deg := self.findings.cutoff_deg:
            lines.append(f"nothing is tracked below {cutoff_deg:g}°: likely the receiver's cut-off")
        return lines

    def limits(self) -> list[str]:
        """What cannot be known from this log, as sentences."""
        tally, evidence, limits = self.tally, self.tally.evidence, []
        if tally.contradicted_epochs and not tally.compared_epochs:
            limits.append("The orbits do not fit this log, so the completeness is unknown.")
        elif not tally.compared_epochs and evidence.samples.any():
            limits.append(
                "Without orbits the completeness is unknown: a satellite that the receiver "
                "does not list is not missed."
            )
        elif not tally.compared_epochs:
            limits.append("Without orbits this log has no directions; give --orbits for its day.")
        if evidence.moved_m:
            limits.append(
                f"The receiver moved {evidence.moved_m:,.0f} m, so no direction is judged."
            )
        elif evidence.samples.any() and evidence.length_s < SHORTEST_S:
            limits.append("It takes an hour or more to find an obstacle.")
        elif evidence.samples.any() and self.findings.known_share < _ENOUGH_KNOWN:
            known = f"{100 * self.findings.known_share:.0f} %"
            limits.append(f"Only {known} of the skyline could be judged.")
        if (
            self.is_incomplete
            and self.surprises
            and len(tally.systems) == 1
            and tally.without_orbit
        ):
            limits.append("With one system's orbits, a late pick-up can pass for an obstacle.")
        if evidence.samples.any() and not evidence.has_strengths:
            limits.append("The log has no strengths, so a weak signal does not show.")
        return limits
