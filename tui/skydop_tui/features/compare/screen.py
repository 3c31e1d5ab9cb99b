"""The Compare view's screen, and the handlers of its keys."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial, partialmethod

from textual import on
from textual.events import Mount

from skydop_engine.errors import SkydopError
from skydop_engine.orbits.circular import QUASI_GPS
from skydop_engine.planning.comparison import Terms
from skydop_engine.planning.schedule import MOST_EXACT
from skydop_tui.canvas.grid import Grid
from skydop_tui.features.compare.picker import SitePicker
from skydop_tui.features.compare.question import Question
from skydop_tui.features.compare.result import CompareResult
from skydop_tui.features.compare.state import Choices, CompareViewState, outcome_of
from skydop_tui.features.compare.view import draw_compare_view
from skydop_tui.inputs.masks import MaskChanges
from skydop_tui.inputs.places import Place, find_place
from skydop_tui.inputs.scene import scene_at
from skydop_tui.kit.screens.dialogs import open_dialog
from skydop_tui.kit.screens.host import Host
from skydop_tui.kit.screens.planning import PlanningScreen
from skydop_tui.kit.screens.saving import after_keeping_mask
from skydop_tui.kit.state.frame import Frame
from skydop_tui.notation.text import folded
from skydop_tui.storage.sites import Site, all_sites

_SELECTING = {"compare_up", "compare_down", "compare_earlier", "compare_later"}


def _sites_by_number() -> tuple[list[Site], list[str]]:
    """The saved sites with P2 before P10, since their order settles ties; and any problems."""
    sites, problems = all_sites()

    def key(site: Site) -> str:
        return re.sub("[0-9]+", lambda number: number[0].zfill(20), folded(site.name))

    return sorted(sites, key=key), problems


class CompareScreen(PlanningScreen):
    """Compares saved sites, of which one is selected. The status lines are of that site."""

    FRAME_GAP_S = 1.0  # Only the clock in the status line moves by itself.
    FOR_VISITS = True

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self.choices = self.session.state(Choices)
        self._sites, self._problems = _sites_by_number()

    @on(Mount)
    async def ask_for_sites_at_first(self) -> None:
        if self.choices.names is None and self._sites and self.session.guide is None:
            await self.do_compare_sites()
        elif self._problems:
            self.session.notices.warn(self._problems)

    def _places(self) -> tuple[Place, ...]:
        names = self.choices.names or ()
        return tuple(Place.of(site) for site in self._sites if site.name in names)

    def zone_place(self) -> Place:
        """The first of the sites compared, as for the command."""
        places = self._places()
        return places[0] if places else super().zone_place()

    def _changes(self) -> MaskChanges:
        """An unsaved cut-off holds for every site. The present place's obstacles do not."""
        session, cutoff_deg = self.session, self.session.scenario.mask_changes.cutoff_deg
        of_file = session.scenario.kept_mask if session.scenario.mask_changes.from_scratch else None
        sources = filter(
            None, (session.scenario.mask_place.mask, session.scenario.lent_mask, of_file)
        )
        borrowed = any(mask.cutoff_deg == cutoff_deg for mask in sources)
        return MaskChanges(None if borrowed else cutoff_deg)

    def _is_edited(self, place: Place) -> bool:
        """Whether the dashboard is at a site, with changes of its own to that site's obstacles."""
        session = self.session
        return place == session.place == session.scenario.mask_place and self._loses_obstacles()

    def _question(self) -> tuple[Question | None, str]:
        """What is compared, and why the daily hours are not kept to if they are not."""
        if not (places := self._places()):
            return None, ""
        session, planner, step_s = self.session, self.planner, self.step_s
        scenes = tuple(
            session.scene
            if self._is_edited(place)
            else scene_at(session.scene, place, self._changes())
            for place in places
        )
        span, request, problem = self.working_span(step_s, scenes)
        limits = replace(request.limits, min_duration_s=60 * planner.visit_minutes)
        terms, start_s = Terms(limits, 60 * planner.travel_minutes), self.span(step_s).start_s
        return Question(places, scenes, start_s, span, request, terms, session.calendar), problem

    def _outcome(self) -> CompareResult | None:
        question = self._question()[0]
        return outcome_of(question, self.session.jobs) if question else None

    def _selected(self, result: CompareResult) -> int:
        """The site that the user selected; else the obstacle, the first visited or the best."""
        if self.choices.selected in result.names:
            return result.names.index(self.choices.selected)
        obstacles = result.impasse.obstacles if result.impasse else ()
        return (obstacles or result.in_turn)[0]

    def frame(self) -> Frame:
        frame = super().frame()
        if (result := self._outcome()) is None:
            return frame
        site = self._selected(result)
        scene, place = result.question.scenes[site], result.question.places[site]
        return replace(frame, scene=scene, place_name=place.name, unsaved=scene.mask != place.mask)

    def draw(self, frame: Frame, width: int, height: int) -> Grid:
        result, caution = self._outcome(), self._question()[1]
        site = self._selected(result) if result else 0
        counts = len(self._places()), len(self._sites)
        state = CompareViewState(result, site, self.choices.whole_span, *counts, caution)
        return draw_compare_view(frame, state, (width, height))

    def unavailable(self) -> set[str]:
        ids, result = super().unavailable(), self._outcome()
        if not self._sites:
            ids |= {"compare_sites", "limits", "go_to_time"}
        if result is None:
            return ids | _SELECTING | {"compare_go", "compare_edit", "compare_zoom", "save_page"}
        if len(result.names) < 2:
            ids |= _SELECTING
        if not result.found.visits:
            ids.add("compare_zoom")
        return ids

    async def do_compare_sites(self) -> None:
        self._sites, self._problems = _sites_by_number()
        if not self._sites:
            raise SkydopError(next(iter(self._problems), "there are no saved sites yet"))
        usual = [site.name for site in self._sites] if len(self._sites) <= MOST_EXACT else []
        problem = next(iter(self._problems), "")
        picker = SitePicker(self._sites, self.choices.names or usual, problem)
        await open_dialog(self, picker, self._use_sites, partial(self._use_sites, None))

    def _use_sites(self, names: tuple[str, ...] | None) -> None:
        session = self.session
        self.choices.names = names or self.choices.names or ()
        compared = self._changes().applied_to(session.place.mask)
        left_out = compared != session.scene.mask and not self._is_edited(session.place)
        if session.place in self._places() and left_out:
            session.notices.tell(
                f"{session.place.name} is compared as it was saved, without your changes."
            )
        elif self.choices.names and session.scene.orbits.name == QUASI_GPS.name:
            key = session.keymap.shown("orbits")
            session.notices.tell(f"This sky is simulated: {key} opens a real one.")

    def _loses_obstacles(self) -> bool:
        """Whether the present mask has unsaved changes besides its cut-off."""
        mask, kept = self.session.scene.mask, self.session.scenario.kept_mask
        return replace(mask, cutoff_deg=kept.cutoff_deg) != kept

    def _ready(self) -> CompareResult:
        if result := self._outcome():
            return result
        key = self.session.keymap.shown("compare_sites")
        raise SkydopError(
            "the comparison is not ready yet" if self._places() else f"{key} picks sites"
        )

    def _step(self, by: int, by_visit: bool = False, wrap: bool = True) -> None:
        result = self._ready()
        order: Sequence[int] = result.in_turn if by_visit else result.found.ranking
        at = order.index(self._selected(result)) + by
        self.click_site(order[at % len(order) if wrap else min(max(at, 0), len(order) - 1)])

    do_compare_up = partialmethod(_step, -1)
    do_compare_down = partialmethod(_step, 1)
    do_compare_earlier = partialmethod(_step, -1, by_visit=True)
    do_compare_later = partialmethod(_step, 1, by_visit=True)

    async def on_mouse_scroll_up(self) -> None:
        await self.attempt(partial(self._step, -1, wrap=False))

    async def on_mouse_scroll_down(self) -> None:
        await self.attempt(partial(self._step, 1, wrap=False))

    def click_site(self, site: int) -> None:
        self.choices.selected = self._ready().names[site]

    def do_compare_zoom(self) -> None:
        self.choices.whole_span ^= True

    async def do_save_page(self) -> None:
        from skydop_tui.features.compare.page import comparison_page
        from skydop_tui.kit.screens.page_saving import ask_page_name, survey_on_screen

        result = self._ready()
        asked = result.question
        survey = survey_on_screen(
            self.session, asked.places, asked.scenes, asked.span, asked.request
        )
        await ask_page_name(self, "compare", survey, partial(comparison_page, survey, result))

    async def do_compare_go(self, then_edit: bool = False) -> None:
        """Open the Sky view at the selected site and its visit, with the cut-off compared."""
        session, result, changes = self.session, self._ready(), self._changes()
        site = self._selected(result)
        there = self._is_edited(result.question.places[site])

        async def go() -> None:
            if not there:
                session.move_to(find_place(result.names[site]))  # It may just have been saved.
                session.use_mask(changes.applied_to(session.scene.mask))
            session.timekeeper.go_to(result.moment_s(site))
            self.choices.selected = result.names[site]
            await self.host.show_view("sky_view")
            if then_edit:
                await self.host.show_view("mask")

        if self._loses_obstacles() and not there:
            await after_keeping_mask(self, f"Go to {result.names[site]}", go)
        else:
            await go()

    async def do_compare_edit(self) -> None:
        await self.do_compare_go(then_edit=True)
