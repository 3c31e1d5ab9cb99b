"""How to read the mask editor."""

from skydop_engine.masks.mask import Mask
from skydop_tui.canvas.backdrop import SHADE
from skydop_tui.kit.state.legend import (
    HDOP_AND_VDOP,
    MASK,
    PDOP,
    USED_AND_MASKED,
    ZENITH,
    Entry,
    Legend,
)

_SUMMARY = "Mark the sky that the antenna cannot use, and see what that costs."
_WORDS = (
    Entry("cut-off", "The elevation below which no satellite is used"),
    Entry("curtain", "A patch of hidden sky, as behind a house, between two azimuths"),
)
_CURSOR = Entry("┼ ◆", "The cursor; the cursor while it drags something", "accent+selected")
_DIRECTION = Entry("az el", "The cursor's degrees from north, and up from the horizon")
_EVIDENCE = (
    Entry("· ~ x", "Signals from there were strong; weak; absent"),
    Entry(SHADE, "Signals were lost here, so the horizon hides it", "muted"),
    Entry("⠒", "Signals were weak below this line", "fair"),
    Entry("?", "Too few satellites passed, so the horizon may be higher", "warning"),
)
_FIGURES = (
    Entry("used", "The satellites in use now"),
    PDOP,
    HDOP_AND_VDOP,
    Entry("time at", "The share of the charted hours that keeps within that PDOP"),
)
_ANTENNA = Entry("antenna", "Its height. A taller one sees over walls and trees")
_SHARES = (
    Entry("open sky", "The share of the satellites' time that no obstacle hides"),
    Entry("► %", "The selected obstacle; the share of that time that each hides"),
)
_CHARTS = Entry("█ ▓ ▒ ×", "The PDOP over the hours: good; fair; poor; no fix")


def mask_legend(mask: Mask, *, with_evidence: bool) -> Legend:
    """`with_evidence` is whether a learned horizon's evidence stands in place of the satellites."""
    marks = _EVIDENCE if with_evidence else (USED_AND_MASKED, MASK)
    figures = list(_FIGURES)
    if mask.obstacles:
        figures.append(_ANTENNA)
    if mask.parts:
        figures += _SHARES
    if not with_evidence:
        figures.append(_CHARTS)
    parts = {
        "The mask": _WORDS,
        "The plot": (ZENITH, *marks, _CURSOR, _DIRECTION),
        "Before: the mask in force. After: with your changes": figures,
    }
    return Legend(_SUMMARY, parts)
