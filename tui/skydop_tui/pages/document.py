"""What opens and closes a page to hand over: its title, and what its figures rest on."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element

import numpy as np

from skydop_engine.accuracy.least_squares import Model
from skydop_engine.geodesy.earth import Rotation
from skydop_engine.orbits.satellite import SYSTEMS, System
from skydop_engine.sky.scene import Scene
from skydop_tui import __version__
from skydop_tui.inputs.plan import Survey
from skydop_tui.notation.durations import format_duration
from skydop_tui.notation.selections import SYSTEM_NAMES
from skydop_tui.pages.drawing import blocks
from skydop_tui.pages.drawing.markup import Child, document, tag
from skydop_tui.verdicts.plan import format_limits

_MOST_NAMED = 4
_MOST_IDS = 20
_UNKNOWNS = {
    Model.PAPER: "east, north and up, with no clock",
    Model.RECEIVER: "east, north, up and one clock",
    Model.MULTI_CLOCK: "east, north, up and a clock for each system",
}
_PDOP = (
    "PDOP is the factor by which the satellites' geometry magnifies errors of range: lower is "
    "better. Its typical value is the median. "
)
_LOSSES = (
    "“Sky lost” is the share of all satellites' time above the cut-off that an obstacle alone "
    "hides. “Time lost” is how much longer the limits would hold without it. Bearings are from "
    "true north unless marked magnetic. "
)
_CAVEAT = "This is geometry alone: reflections, interference and the ionosphere are not predicted."
_SIMULATED = "this sky is simulated, and does not show where real satellites will be"
_STOPPED = "the Earth's rotation has been stopped, so this is not the real sky"


def handout(
    survey: Survey,
    kind: str,
    names: Sequence[str],
    joint: str,
    answer: Child,
    sections: Sequence[Element | None],
) -> str:
    """A survey's page. Its title has the sites' names with `joint` between them."""
    calendar, span = survey.setup.calendar, survey.span
    title = joint.join(names)
    if len(names) > _MOST_NAMED:
        title = f"{joint.join(names[:2])} and {len(names) - 2} more sites"
    when = calendar.format_range(*map(calendar.minute_start_s, (span.start_s, span.end_s)))
    daily = f" · daily hours: {survey.request.daily}" * (survey.request.daily is not None)
    return document(
        f"{kind}: {title}, {when}",
        blocks.header(kind, title, when + daily),
        answer,
        blocks.warnings(_cautions(survey.setup.scene) + survey.warnings),
        sections[:-1],
        tag("div.closing", sections[-1], _basis(survey)),  # Together, or a last page might be bare.
    )


def _cautions(scene: Scene) -> list[str]:
    if scene.orbits.simulated:
        return [_SIMULATED]
    return [] if scene.rotation == Rotation() else [_STOPPED]


def _basis(survey: Survey) -> Element:
    scene, limits = survey.setup.scene, survey.request.limits
    least = f", for {format_duration(limits.min_duration_s)} or more" * bool(limits.min_duration_s)
    facts = {
        "Orbits": survey.setup.dated,
        "Satellites": _satellites(scene),
        "Model": f"{scene.model}: solves for {_UNKNOWNS[scene.model]}",
        "Earth": "" if scene.rotation.turning else "not turning",
        "Limits": format_limits(limits) + least,
        "Epochs": f"{survey.span.count:,}, every {survey.span.step_s:g} s",
        "Times": _zone(survey),
        "Made with": f"skydop {__version__}",
    }
    terms = _PDOP + _LOSSES * any(each.mask.parts for each in survey.scenes) + _CAVEAT
    return blocks.section("Basis", blocks.facts(facts), blocks.note(terms))


def _satellites(scene: Scene) -> str:
    numbers, counts = np.unique(scene.systems[scene.eligible], return_counts=True)
    each = [
        f"{count:,} {SYSTEM_NAMES[SYSTEMS[n]]}" for n, count in zip(numbers, counts, strict=True)
    ]
    text = f"{counts.sum():,} counted, of {len(scene.orbits.satellites):,}"
    text += f": {', '.join(each)}" * any(SYSTEMS[n] is not System.OTHER for n in numbers)
    for word, ids in (("only", scene.selection.only), ("without", scene.selection.exclude)):
        text += f"; {word} {_listed(sorted(ids))}" if ids else ""
    return text


def _listed(ids: Sequence[str]) -> str:
    return ", ".join(ids[:_MOST_IDS]) + f" and {len(ids) - _MOST_IDS} more" * (len(ids) > _MOST_IDS)


def _zone(survey: Survey) -> str:
    calendar, span = survey.setup.calendar, survey.span
    if calendar.simulated:
        return "hours and minutes from T+0, the start of the simulation"
    ends = calendar.format_zoned(np.floor([span.start_s, span.end_s - 1]))
    offsets = ", then ".join(dict.fromkeys(f"UTC{end[19:].removesuffix('Z')}" for end in ends))
    name = str(calendar.zone)
    return offsets if name == offsets else f"{name} ({offsets})"
