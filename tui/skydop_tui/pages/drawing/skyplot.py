"""What is drawn in a polar frame: a mask with numbered obstacles, and satellites' tracks."""

from collections import defaultdict
from collections.abc import Sequence
from xml.etree.ElementTree import Element

import numpy as np

from skydop_engine.masks.mask import Mask, Part
from skydop_engine.masks.outlines import Outline, outline_of
from skydop_engine.orbits.satellite import SYSTEMS
from skydop_engine.sky.paths import Stretch
from skydop_tui.canvas.symbols import system_role
from skydop_tui.notation.masks import name_of
from skydop_tui.notation.selections import SYSTEM_NAMES
from skydop_tui.pages.drawing import blocks
from skydop_tui.pages.drawing.markup import tag
from skydop_tui.pages.drawing.polar import RADIUS, Points, Polar, path_data, text_at

_BADGE_RADIUS = 54
_CROWD, _MARKED_CROWD = 200, 60  # More stretches than these are drawn finer.
_LONGEST_ID = 4  # Longer ones are catalogue numbers, which no receiver shows.
_ID_LETTER, _ID_HEIGHT = 33, 62
_ROUND_DEG = np.arange(361.0)


def skyplot(
    description: str,
    mask: Mask | None,
    numbered: Sequence[Part],
    tracks: Sequence[Stretch],
    marked: Sequence[Stretch],
) -> Element:
    """A sky with its tracks, of which the `marked` stand out. No mask means the whole sphere."""
    polar = Polar(-90.0 if mask is None else mask.floor_deg)
    taken = polar.label_places
    labels = [] if mask is None else badges(polar, mask, numbered, taken)
    in_use = [stretch for stretch in marked if not stretch.hidden]
    faint = tracks or [stretch for stretch in marked if stretch.hidden]
    lines = _tracks(polar, faint, "crowded" * (len(faint) > _CROWD))
    lines += _tracks(polar, in_use, "marked" + ".crowded" * (len(in_use) > _MARKED_CROWD))
    labels += _ends(polar, in_use, taken)
    return polar.picture(description, mask_shapes(polar, mask) if mask else None, lines, labels)


def skyplot_key(masks: Sequence[Mask], stretches: Sequence[Stretch], marked: str) -> Element:
    """The key to some skyplots. `marked` says what the tracks that stand out are, if any do."""
    areas = {"cutoff": "below the cut-off"} if any(m.cutoff_deg > 0 for m in masks) else {}
    areas |= {"obstacle": "obstacle"} if any(mask.parts for mask in masks) else {}
    systems = sorted({stretch.satellite.system for stretch in stretches}, key=SYSTEMS.index)
    lines = {f"track.{system_role(system)}": SYSTEM_NAMES[system] for system in systems}
    if len(lines) == 1:
        lines = dict.fromkeys(lines, "in view")
    lines |= {"track.hidden": "hidden"} if any(each.hidden for each in stretches) else {}
    return blocks.key(areas, lines | ({"track.marked": marked} if marked else {}))


def mask_shapes(polar: Polar, mask: Mask) -> list[Element]:
    """The hidden sky. Every edge lies above every fill, so that overlapping obstacles show."""
    below_cutoff = Outline(_ROUND_DEG, np.full(361, mask.cutoff_deg), polar.rim_deg)
    patches = [_patch(polar, outline_of(mask, part)) for part in mask.parts]
    return [
        tag("path.cutoff", d=_patch(polar, below_cutoff)),
        *(tag("path.obstacle", d=patch) for patch in patches),
        polar.ring("circle.cutoff-edge", mask.cutoff_deg),
        tag("path.edge", d="".join(patches)),
    ]


def _patch(polar: Polar, outline: Outline) -> str:
    azimuths_deg = outline.azimuths_deg
    top = polar.points(azimuths_deg, outline.tops_deg)
    bottom = polar.points(azimuths_deg[::-1], outline.bottom_deg)
    if azimuths_deg[-1] - azimuths_deg[0] == 360:
        return f"{path_data(top)}z{path_data(bottom)}z"
    return f"{path_data(np.concatenate([top, bottom]))}z"


def badges(polar: Polar, mask: Mask, parts: Sequence[Part], taken: list[complex]) -> list[Element]:
    """Each part's number, from 1, on the part. The places are added to those `taken`."""
    drawn = []
    for number, part in enumerate(parts, 1):
        places = _badge_places(polar, mask, part)
        if len(places):
            room = np.abs(places[:, None] - np.array(taken)).min(axis=1)
            place = complex(places[np.minimum(room, 2.3 * _BADGE_RADIUS).argmax()])
            taken.append(place)
            disc = tag("circle", cx=round(place.real), cy=round(place.imag), r=_BADGE_RADIUS)
            label = text_at("text", place, str(number))
            drawn.append(tag("g.badge", tag("title", name_of(part)), disc, label))
    return drawn


def _badge_places(polar: Polar, mask: Mask, part: Part) -> Points:
    """Places on a part, the best first: where it alone hides the sky, and is tallest."""
    azimuths_deg, tops_deg, bottom_deg = outline_of(mask, part)
    standing = tops_deg > bottom_deg
    azimuths_deg, tops_deg = np.tile(azimuths_deg[standing], 5), np.tile(tops_deg[standing], 5)
    shares = np.repeat([0.55, 0.75, 0.35, 0.9, 0.15], standing.sum())
    elevations_deg = bottom_deg + shares * (tops_deg - bottom_deg)
    places = polar.points(azimuths_deg, elevations_deg)
    if not len(places):
        return places
    others = mask.with_parts([other for other in mask.parts if other is not part])
    shared = others.obstructs(azimuths_deg % 360, elevations_deg)
    aside = np.abs(places - places.mean())
    order = np.lexsort((aside, np.abs(shares - 0.55), -np.round(tops_deg, 1), shared))
    inwards = np.minimum((RADIUS - _BADGE_RADIUS / 2) / np.maximum(np.abs(places), 1), 1)
    return np.asarray((places * inwards)[order])


def _tracks(polar: Polar, stretches: Sequence[Stretch], look: str) -> list[Element]:
    """One path for all that is hidden, and then one for each system."""
    data = defaultdict(list)
    for each in sorted(stretches, key=lambda each: not each.hidden):
        classes = f"{'hidden' if each.hidden else system_role(each.satellite.system)}.{look}"
        data[classes].append(path_data(polar.points(each.azimuth_deg, each.elevation_deg)))
    return [tag(f"path.track.{classes}", d="".join(parts)) for classes, parts in data.items()]


def _ends(polar: Polar, stretches: Sequence[Stretch], taken: list[complex]) -> list[Element]:
    """A dot where each satellite is at the end, and its id where there is room."""
    ends = [
        (each.satellite, complex(polar.points(each.azimuth_deg[-1], each.elevation_deg[-1])))
        for each in stretches
        if each.last
    ]
    boxes = [(place, _BADGE_RADIUS, _BADGE_RADIUS) for place in taken]
    boxes += [(place, 14, 14) for _, place in ends]
    drawn = []
    for satellite, place in ends:
        role = system_role(satellite.system)
        drawn.append(tag(f"circle.dot.{role}", cx=round(place.real), cy=round(place.imag), r=17))
        wide, high = _ID_LETTER * len(satellite.id) // 2, _ID_HEIGHT // 2
        offsets = (wide + 26, -wide - 26, -(high + 20) * 1j, (high + 20) * 1j)
        for at in (place + offset for offset in offsets if len(satellite.id) <= _LONGEST_ID):
            if abs(at) + wide < RADIUS and all(
                abs((at - other).real) > wide + w or abs((at - other).imag) > high + h
                for other, w, h in boxes
            ):
                boxes.append((at, wide, high))
                drawn.append(text_at("text.id.halo", at, satellite.id))
                break
    return drawn
