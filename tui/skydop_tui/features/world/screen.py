"""The World view's screen, and the handlers of its keys."""

from functools import partialmethod

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.observer import Observer
from skydop_tui.canvas.grid import Grid
from skydop_tui.features.world.keys import VIEW
from skydop_tui.features.world.view import WorldViewState, coverage_for, draw_world_view, shape_for
from skydop_tui.features.world.world_map import cell_of
from skydop_tui.inputs.places import Place
from skydop_tui.inputs.plan import MAP_STEP_S
from skydop_tui.kit.screens.host import Host
from skydop_tui.kit.screens.planning import PlanningScreen
from skydop_tui.kit.state.frame import Frame

_FAR_CELLS = 5


class WorldScreen(PlanningScreen):
    """Moves a cursor over the map, and switches between PDOP now and availability."""

    FRAME_GAP_S = 0.5  # A new map changes many cells.

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self._over_time = False
        self._cursor = self._observer = self.session.scene.observer

    def _state(self) -> WorldViewState:
        scene = self.session.scene
        if self._observer != scene.observer:
            self._cursor = self._observer = scene.observer
        span = self.span(MAP_STEP_S)
        max_pdop = self.planner.request.max_pdop
        return WorldViewState(span if self._over_time else None, max_pdop, self._cursor)

    def draw(self, frame: Frame, width: int, height: int) -> Grid:
        return draw_world_view(frame, self._state(), width, height)

    def unavailable(self) -> set[str]:
        ids, scene = super().unavailable(), self.session.scene
        if scene.orbits.earth.radius_m == 0:
            return ids | {action.id for action in VIEW.groups["Map"]}
        return ids | {"world_observe"} if self._state().cursor == scene.observer else ids

    def _shape(self) -> tuple[int, int]:
        return shape_for(self.frame(), max(self.room[0], 10), self.room[1])

    def _put_cursor(self, row: int, column: int) -> None:
        rows, columns = self._shape()
        latitude_deg = 90 - (min(max(row, 0), rows - 1) + 0.5) * 180 / rows
        longitude_deg = (column % columns + 0.5) * 360 / columns - 180
        self._cursor = Observer(round(latitude_deg, 4), round(longitude_deg, 4))

    def click_cell(self, cell: tuple[int, int]) -> None:
        self._put_cursor(*cell)

    def _move(self, east: int, south: int) -> None:
        column, row = cell_of(self._shape(), self._cursor.latitude_deg, self._cursor.longitude_deg)
        self._put_cursor(row + south, column + east)

    do_world_west = partialmethod(_move, -1, 0)
    do_world_east = partialmethod(_move, 1, 0)
    do_world_north = partialmethod(_move, 0, -1)
    do_world_south = partialmethod(_move, 0, 1)
    do_world_far_west = partialmethod(_move, -_FAR_CELLS, 0)
    do_world_far_east = partialmethod(_move, _FAR_CELLS, 0)

    def do_world_mode(self) -> None:
        self._over_time = not self._over_time
        self.cover_present()

    def do_world_worst(self) -> None:
        coverage, fresh = coverage_for(self.frame(), self._state(), self._shape())
        if coverage is None or not fresh:
            raise SkydopError("the map is not ready yet")
        self._put_cursor(*coverage.worst_cell)

    def do_world_observe(self) -> None:
        if self._cursor != self.session.scene.observer:
            self.session.move_to(Place(None, self._cursor))
