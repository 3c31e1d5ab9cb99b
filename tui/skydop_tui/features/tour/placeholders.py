"""A caption's placeholders, such as {pdop} and {key:mask}, and their values in a frame."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import batched
from typing import Literal, NamedTuple

from skydop_engine.accuracy.dop import Dop
from skydop_engine.accuracy.geometrical import BestFour
from skydop_engine.accuracy.least_squares import Model
from skydop_engine.errors import SkydopError
from skydop_engine.masks.mask import Mask
from skydop_engine.sky.explanation import explain
from skydop_engine.sky.snapshot import Sky
from skydop_tui.kit.state.frame import Frame
from skydop_tui.notation.coordinates import format_observer
from skydop_tui.notation.numbers import format_dop
from skydop_tui.notation.reasons import format_event, format_why
from skydop_tui.notation.text import quoted, suggestion

# A doubled brace, a placeholder, or a lone brace.
_BRACES = re.compile(r"(\{\{|\}\}|\{[^{}]*\}|[{}])")


class CaptionPart(NamedTuple):
    """Part of a caption: its own words, the name of a value, or the id of an action."""

    kind: Literal["words", "value", "key"]
    text: str


def _dop(component: str, _: Frame, sky: Sky) -> str:
    if not isinstance(sky.dop, Dop):
        return "unknown (no fix)"
    value = getattr(sky.dop, component)
    return "none (no clock)" if value is None else format_dop(value)


def _open_pdop(frame: Frame, _: Sky) -> str:
    """The PDOP with the cut-off alone."""
    scene = replace(frame.scene, mask=Mask(cutoff_deg=frame.scene.mask.cutoff_deg))
    return _dop("pdop", frame, frame.sky(scene))


def _paper_pdop(frame: Frame, _: Sky) -> str:
    """The PDOP with a perfect clock."""
    scene = replace(frame.scene, model=Model.PAPER)
    return _dop("pdop", frame, frame.sky(scene))


def _geometrical(_: Frame, sky: Sky) -> str:
    return format_dop(sky.geometrical.dop) if isinstance(sky.geometrical, BestFour) else "none"


def _event(frame: Frame, _: Sky) -> str:
    event, fresh = frame.upcoming_event()
    if event is None:
        return "No sudden change is near." if fresh else "Looking ahead…"
    return f"{format_event(event, frame.time_s)}."


VALUES: dict[str, Callable[[Frame, Sky], str]] = {
    **{name: partial(_dop, name) for name in ("pdop", "hdop", "vdop", "tdop", "gdop")},
    "open_pdop": _open_pdop,
    "paper_pdop": _paper_pdop,
    "geometrical": _geometrical,
    "used": lambda _, sky: str(sky.dop.satellites),
    "total": lambda frame, _: str(len(frame.scene.orbits.satellites)),
    "why": lambda _, sky: format_why(sky, explain(sky)),
    "event": _event,
    "place": lambda frame, _: frame.place_name or format_observer(frame.scene.observer),
    "time": lambda frame, _: frame.calendar.format(frame.time_s),
    "warp": lambda frame, _: f"{frame.clock.warp:g}×",
    "cutoff": lambda frame, _: f"{frame.scene.mask.cutoff_deg:g}°",
    "model": lambda _, sky: sky.model.value,
}
"""Each placeholder's name, and how its text is made from a frame and that frame's sky."""


def parse_caption(caption: str) -> list[CaptionPart]:
    """Split a caption at its placeholders. Line breaks count as spaces, and {{ as a brace."""
    one_line = " ".join(caption.split())
    first_words, *rest = _BRACES.split(one_line)  # Braces and words follow in turn.
    parts = [CaptionPart("words", first_words)]
    for braces, words in batched(rest, 2, strict=True):
        parts += [_parse_braces(braces), CaptionPart("words", words)]
    return parts


def _parse_braces(text: str) -> CaptionPart:
    if text in ("{{", "}}"):
        return CaptionPart("words", text[0])
    if text in ("{", "}"):
        raise SkydopError(f"the caption has a lone {text}; write {text}{text} to show one")

    name = text[1:-1].replace(" ", "").lower()
    if name.startswith("key:"):
        return CaptionPart("key", name.removeprefix("key:"))
    if name in VALUES:
        return CaptionPart("value", name)
    advice = suggestion(name, VALUES) or f" Choose from {', '.join(VALUES)} and key:ID"
    raise SkydopError(f"the caption has an unknown placeholder {quoted(text)}.{advice}")
