"""A check as a page to hand over."""

from itertools import groupby
from xml.etree.ElementTree import Element

import numpy as np

from skydop_engine.receiver.checking.collector import total_of
from skydop_engine.receiver.checking.evidence import CELL_MIDDLES_DEG, Evidence
from skydop_engine.receiver.checking.findings import Finding
from skydop_tui import __version__
from skydop_tui.canvas.reception import STRENGTH_STEPS_DBHZ, strength_class
from skydop_tui.inputs.logs import Tallied
from skydop_tui.notation.coordinates import format_coordinates
from skydop_tui.notation.durations import format_duration
from skydop_tui.notation.masks import format_mask
from skydop_tui.notation.selections import SYSTEM_NAMES
from skydop_tui.notation.text import counted, sentence
from skydop_tui.pages.drawing import blocks
from skydop_tui.pages.drawing.markup import document, tag
from skydop_tui.pages.drawing.polar import Polar, path_data
from skydop_tui.pages.drawing.skyplot import mask_shapes
from skydop_tui.pages.drawing.time_axis import TimeAxis
from skydop_tui.pages.drawing.timeline import Row, timeline
from skydop_tui.verdicts.antenna import Assessment, format_completeness, format_satellites

_KIND = "GNSS antenna check"
_PATCH_WIDTH_DEG, _PATCH_HEIGHT_DEG = 4, 2
_MOST_GAPS = 20
_TERMS = (
    "A signal is expected at each epoch at which the orbits put its satellite above the mask, if "
    "the receiver tracks that satellite at some time. Gaps are not counted. A satellite's strength "
    "is that of its strongest signal. Where the plot is blank, no satellite passed."
)


def check_page(tallied: Tallied, assessment: Assessment) -> str:
    tally, setup = tallied.tally, tallied.setup
    when = setup.calendar.format_range(*tally.period_s)
    figures = {
        "Completeness": format_completeness(assessment.total),
        "Epochs": f"{tally.epochs:,}",
        "Satellites an epoch": f"{tally.satellite_epochs / tally.epochs:.1f}",
        "Gaps": f"{len(tally.gaps_s):,}",
    }
    findings = (f"{sentence(line)}." for line in assessment.finding_lines())
    return document(
        f"{_KIND}: {tallied.name}, {when}",
        blocks.header(_KIND, tallied.name, when),
        blocks.verdict(assessment.is_sound, *assessment.sentences(), *findings),
        blocks.figures(figures),
        blocks.warnings(assessment.limits() + setup.warnings),
        blocks.section("The sky", tag("div.card", _plot(assessment), _counts(assessment))),
        tag("div.closing", _gaps(tallied), _basis(tallied)),
    )


def _plot(assessment: Assessment) -> Element | None:
    evidence, findings = assessment.tally.evidence, assessment.findings.each
    if not evidence.samples.any():
        return None
    polar, classes = Polar(), _classes(evidence)
    patches = [tag(f"path.signal{n}", d=_patches(polar, classes == n)) for n in range(5)]
    edges = [
        shape for shape in mask_shapes(polar, assessment.mask) if "edge" in shape.get("class", "")
    ]
    outlines = [tag("path.limit", d=_outline(polar, finding)) for finding in findings]
    high, middle, low = STRENGTH_STEPS_DBHZ
    names = f"{high} dB-Hz or more", f"{middle}–{high}", f"{low}–{middle}", "less", "missing"
    areas = {f"signal{n}": name for n, name in enumerate(names)}
    if not evidence.has_strengths:
        areas = {"signal0": "tracked", "signal4": "missing"}
    lines = {"cutoff-edge": "cut-off"} | ({"limit": "finding"} if findings else {})
    picture = polar.picture("Signal strength over the whole log", patches, (edges, outlines))
    return tag("figure", picture, blocks.key(areas, lines))


def _classes(evidence: Evidence) -> np.ndarray:
    """The class of strength of each patch of sky, by azimuth and elevation."""
    azimuths_deg, elevations_deg = CELL_MIDDLES_DEG
    across, up = 360 // _PATCH_WIDTH_DEG, 90 // _PATCH_HEIGHT_DEG
    groups = azimuths_deg // _PATCH_WIDTH_DEG * up + elevations_deg // _PATCH_HEIGHT_DEG
    return strength_class(*evidence.pooled(groups.astype(int), across * up)).reshape(across, up)


def _patches(polar: Polar, filled: np.ndarray) -> str:
    """One outline for each upright run of patches."""
    data = ""
    for wedge, column in enumerate(filled.tolist()):
        sides_deg = _PATCH_WIDTH_DEG * (wedge + np.array([0.0, 1, 1, 0]))
        for inside, run in groupby(range(len(column)), column.__getitem__):
            if inside and (rows := list(run)):
                ends_deg = _PATCH_HEIGHT_DEG * np.repeat([rows[0], rows[-1] + 1.0], 2)
                data += f"{path_data(polar.points(sides_deg, ends_deg))}z"
    return data


def _outline(polar: Polar, finding: Finding) -> str:
    azimuths_deg = finding.from_azimuth_deg + np.arange(finding.width_deg + 1)
    top = polar.points(azimuths_deg, finding.top_deg)
    if finding.width_deg == 360:
        return path_data(top)
    first, last = polar.points(azimuths_deg[[0, -1]], 0.0)
    return path_data(np.array([first, *top, last]))


def _counts(assessment: Assessment) -> Element:
    tally = assessment.tally
    shares = {SYSTEM_NAMES[name]: one for name, one in (tally.systems or tally.listed).items()}
    shares |= {"All": total_of(tally.systems or tally.listed)} if len(shares) > 1 else {}
    headings = "system", "expected" if tally.systems else "listed", "tracked", "share"
    rows = [
        (name, f"{s.expected:,}", f"{s.tracked:,}", format_completeness(s))
        for name, s in shares.items()
    ]
    odd = {
        "Never tracked": format_satellites(tally.never_tracked, most=40),
        "No orbit": format_satellites(tally.without_orbit, most=40),
    }
    return tag("div", blocks.table(headings, "<>>>", rows) if rows else None, blocks.facts(odd))


def _gaps(tallied: Tallied) -> Element | None:
    tally, calendar = tallied.tally, tallied.setup.calendar
    if not tally.gaps_s:
        return None
    bands = {"window": [tally.period_s], "chosen": tally.gaps_s}
    bar = timeline(TimeAxis(*tally.period_s, calendar), "The gaps", [Row("Signals", bands)])
    key = blocks.key({"window": "came in", "chosen": "gap"}, {})
    longest_s = sorted(sorted(tally.gaps_s, key=lambda ends_s: ends_s[0] - ends_s[1])[:_MOST_GAPS])
    rows = [(calendar.format_range(a, b), format_duration(b - a)) for a, b in longest_s]
    shorter = len(tally.gaps_s) - len(rows)
    note = blocks.note(f"And {counted(shorter, 'shorter one')}." * bool(shorter))
    return blocks.section(
        "Gaps", tag("figure", bar, key), blocks.table(("when", "length"), "<>", rows), note
    )


def _basis(tallied: Tallied) -> Element:
    tally, setup = tallied.tally, tallied.setup
    place = f"{setup.place.name or ''} {format_coordinates(setup.place.observer, 5)}".strip()
    facts = {
        "Place": place if tally.evidence.observer else "not known",
        "Mask": format_mask(setup.scene.mask),
        "Orbits": setup.dated,
        "Epochs": f"{tally.epochs:,}"
        + f", usually every {tally.step_s:.3g} s" * bool(tally.step_s),
        "Made with": f"skydop {__version__}",
    }
    return blocks.section("Basis", blocks.facts(facts), blocks.note(_TERMS))
