"""Typing an obstacle's measurements in the mask editor, and changing them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from skydop_engine.errors import SkydopError
from skydop_engine.masks.mask import Curtain, Horizon, Part
from skydop_engine.masks.obstacles import Facade, Layer, Obstacle, Origin, Tree, Wall
from skydop_tui.features.mask.editor import MaskEditor
from skydop_tui.features.mask.readings_dialog import ReadingsTable
from skydop_tui.kit.screens.dialogs import Form, Question, open_dialog
from skydop_tui.kit.screens.live import LiveScreen
from skydop_tui.notation.masks import checked_name, describe, format_declination, name_of
from skydop_tui.notation.numbers import parse_number
from skydop_tui.notation.obstacles import measurements
from skydop_tui.notation.obstacles.readings import Reading, gap_warning
from skydop_tui.notation.text import folded, quoted, sentence

_CURTAIN = "From azimuth", "To azimuth", "Bottom", "Top"
_WALL = "Bearing", "Distance", "Height", "2nd corner's bearing", "2nd corner's distance"
_TREE = "Bearing", "Distance", "Height", "Width"
_LENGTHS = "Lengths are in metres, or as in 40ft; heights count from the ground at the antenna."


class ObstacleDialogs:
    """The dialogs that add a part to an editor's mask, or change the one at an index.

    `declination_deg` gives that of the place. New bearings are taken as `magnetic` or true.
    """

    def __init__(
        self,
        screen: LiveScreen,
        editor: MaskEditor,
        declination_deg: Callable[[], float],
        magnetic: bool,
    ) -> None:
        self._screen, self._editor = screen, editor
        self._declination_deg, self._magnetic = declination_deg, magnetic

    async def edit(self) -> None:
        """Change what is selected, or else a lone measured obstacle, or else type a curtain."""
        number, part = self._editor.selected, self._editor.part
        if (
            part is None
            and len(parts := self._editor.mask.parts) == 1
            and isinstance(parts[0], Obstacle)
        ):
            number, part = 0, parts[0]  # It can hardly be another that is meant.
        if self._editor.on_antenna:
            await self.antenna()
        elif isinstance(part, Horizon):
            raise SkydopError(
                f"{self._screen.session.keymap.shown('mask_draw')} redraws the horizon"
            )
        elif isinstance(part, Layer) and part.origin is Origin.READINGS:
            answers = {"r": "Change the readings", "n": "Change its name, or its north"}
            question = Question(sentence(name_of(part)), describe(part), answers)
            acts = {"r": partial(self.readings, number), "n": partial(self._rename, number, part)}
            await open_dialog(self._screen, question, lambda key: acts[key]())
        elif isinstance(part, Layer):
            await self._rename(number, part)
        elif isinstance(part, Tree):
            await self.tree(number)
        elif isinstance(part, Wall | Facade):
            await self.wall(number)
        else:
            await self._curtain(number, part if isinstance(part, Curtain) else None)

    async def antenna(self) -> None:
        form = Form(
            "Antenna",
            "Its height above the ground, in metres or as in 6.5ft.",
            {"Height": f"{self._editor.mask.antenna_m:.10g} m"},
            lambda typed: measurements.parse_antenna_m(typed["Height"]),
        )
        await open_dialog(self._screen, form, self._editor.set_antenna)

    async def wall(self, number: int | None = None) -> None:
        explanation = (
            "For a long wall give its nearest point, and for a building's face both corners. "
            f"{_LENGTHS} All may go in the first field, as in 180,10,20."
        )
        make = partial(_from_fields, measurements.parse_wall, measurements.wall_of)
        await self._form("wall", explanation, number, self._numbers(_WALL, number), make)

    async def tree(self, number: int | None = None) -> None:
        explanation = (
            f"The bearing and distance of its trunk, and the width of its crown. {_LENGTHS} "
            "All may go in the first field, as in 90,12,15,6."
        )
        make = partial(_from_fields, measurements.parse_tree, measurements.tree_of)
        await self._form("tree", explanation, number, self._numbers(_TREE, number), make)

    async def _curtain(self, number: int | None, old: Curtain | None) -> None:
        angles_deg = (old or self._editor.new_curtain()).angles_deg.values()
        values = {name: f"{angle:.10g}" for name, angle in zip(_CURTAIN, angles_deg, strict=True)}
        explanation = (
            "In degrees, clockwise: 350 to 10 crosses north. A bottom above 0 hangs overhead."
        )

        def make(texts: list[str]) -> Curtain:
            return Curtain(*map(parse_number, texts, _CURTAIN, strict=False))

        await self._form("curtain", explanation, number, values, make)

    async def _rename(self, number: int | None, layer: Layer) -> None:
        await self._form(layer.origin, describe(layer), number, {}, lambda _: layer)

    def _numbers(self, labels: tuple[str, ...], number: int | None) -> dict[str, str]:
        """A form's fields, filled with the measurements of the part that it changes."""
        known = {} if number is None else vars(self._editor.mask.parts[number])
        values = (value for key, value in known.items() if key not in ("name", "declination_deg"))
        return dict.fromkeys(labels, "") | {
            label: f"{value:.10g}" + " m" * ("bearing" not in label.lower())
            for label, value in zip(labels, values, strict=False)
        }

    async def _form(
        self,
        kind: str,
        explanation: str,
        number: int | None,
        values: dict[str, str],
        make: Callable[[list[str]], Part],
    ) -> None:
        """Ask for a part's `values`, its name and which north its bearings count from."""
        old = None if number is None else self._editor.mask.parts[number]
        kept_deg: float | None = getattr(old, "declination_deg", None)
        magnetic = self._magnetic if old is None else kept_deg is not None
        fields = values | {"Name": getattr(old, "name", "")}
        if kind not in (Origin.TERRAIN, Origin.BUILDINGS):
            fields["North"] = "magnetic" if magnetic else "true"

        def interpret(typed: dict[str, str]) -> Part:
            part = make([typed[label] for label in values])
            assert not isinstance(part, Horizon)
            name = checked_name(typed["Name"]) or (part.name if values else "")
            others = (one for at, one in enumerate(self._editor.mask.parts) if at != number)
            if name and folded(name) in (folded(name_of(one)) for one in others):
                raise SkydopError(f"another obstacle is called {quoted(name)}")
            east_deg = None
            if _is_magnetic(typed.get("North", "true")):
                east_deg = self._declination_deg() if kept_deg is None else kept_deg
            if isinstance(part, Curtain):
                return replace(part.turned(east_deg or 0), name=name)
            return replace(part, name=name, declination_deg=east_deg)

        heading = f"New {kind}" if number is None else f"{sentence(kind)} {number + 1}"
        form = Form(heading, explanation, fields, interpret)
        await open_dialog(self._screen, form, lambda part: self._editor.put(part, number))

    async def readings(self, number: int | None = None) -> None:
        """Type a new round, or change one. The plot follows each reading."""
        editor, session, before = self._editor, self._screen.session, self._editor.mask
        old = None if number is None else before.parts[number]
        if not isinstance(old, Layer):
            east_deg = self._declination_deg() if self._magnetic else None
            old = Layer(Origin.READINGS, ((0, 0),), before.antenna_m, declination_deg=east_deg)
        start, others = old, before if number is None else before.without(number)

        def preview(readings: list[Reading]) -> None:
            if editor.mask != before:  # The whole round is one step of undo.
                editor.undo()
            if readings:
                points = tuple(sorted(readings, key=lambda reading: reading[0]))
                editor.put(replace(start, points=points), number)
            else:
                editor.load(others)
            self._screen.redraw()

        def accept(readings: list[Reading]) -> None:
            if readings and (warning := gap_warning(readings)):
                session.notices.tell(warning, problem=True)

        def cancel() -> None:
            if editor.mask != before:
                editor.undo()
                session.notices.tell(
                    f"Cancelled. {session.keymap.shown('mask_redo')} brings the readings back."
                )

        north = start.declination_deg
        heading = "Readings, " + (
            "true north" if north is None else f"compass {format_declination(north)}"
        )
        table = ReadingsTable(heading, [] if number is None else list(start.points), preview)
        await open_dialog(self._screen, table, accept, cancel)


def _from_fields(
    parse: Callable[[str], Part], build: Callable[..., Part], texts: list[str]
) -> Part:
    """A part from its fields or, if only the first is filled, from that as a flag would have it."""
    return build("", *texts) if "".join(texts[1:]).strip() else parse(texts[0])


def _is_magnetic(typed: str) -> bool:
    word = folded(typed)
    if not word or not any(known.startswith(word) for known in ("true", "magnetic")):
        raise SkydopError(f"north must be true or magnetic, not {quoted(typed)}")
    return word[0] == "m"
