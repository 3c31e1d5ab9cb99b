"""What the Sky view says first, its plot, and what stands round them."""

import re
from dataclasses import replace

import numpy as np
import pytest

from driving import Dashboard, command, dashboard
from samples import SHARED, needs_shared
from skydop_tui.canvas.grid import Grid
from skydop_tui.canvas.labels import LabelPlacer
from skydop_tui.canvas.projection import Projection
from skydop_tui.features.mask.editor import MaskEditor
from skydop_tui.features.mask.view import draw_mask_view
from skydop_tui.features.sky.view import draw_sky_view
from skydop_tui.keymap import Action, Keymap
from skydop_tui.kit.state.header import draw_status
from skydop_tui.kit.state.notices import Notice

POLAR = Projection.within(43, 21, 2.0, whole_sphere=False)  # The plot at 80×24, from row 2.


def track_directions(board):
    """The azimuth and elevation of each cell that has a trail."""
    roles = np.array(board.app.screen.cells.grid.roles)[2:23, :43]
    y, x = np.nonzero(np.char.endswith(roles, "gps+faint"))
    return POLAR.unproject(x + 0.5, y + 0.5)


async def test_the_first_things_said_are_plain_and_the_fine_print_waits_for_its_key():
    pdop = command("sky", "--format", "json").json["dop"]["pdop"]
    async with dashboard("--paused") as board:
        assert "simulated" in board.lines[1]
        assert re.search(rf"PDOP {pdop:.2f} good +paper model", board.lines[3])
        assert f"1 m of range error becomes {pdop:.1f} m" in board.lines[4]
        assert "geometrical" not in board.text
        await board.press("w")
        for words in ("geometrical DOP", "shape of the error", "the clock is perfect", "now↑"):
            assert words in board.text


async def test_a_large_window_has_the_fine_print_unasked():
    async with dashboard("--paused", size=(200, 55)) as board:
        for words in ("Geometrical DOP", "shape of the error", "the clock is perfect"):
            assert words in board.text


async def test_a_real_sky_is_not_called_simulated(almanac_file):
    async with dashboard("--orbits", almanac_file) as board:
        assert "simulated" not in board.text


async def test_the_trails_go_round_and_a_days_tracks_show_the_hole_in_the_north():
    async with dashboard("--paused") as board:
        short, _ = track_directions(board)
        await board.press("k")
        await board.until(lambda: len(track_directions(board)[0]) > 5 * len(short) > 0)
        azimuth_deg, elevation_deg = track_directions(board)
        # The celestial pole is 47° up, and no orbit of 55° comes within 35° of it.
        assert not ((np.cos(np.radians(azimuth_deg)) > 0.95) & (elevation_deg < 65)).any()
        await board.press("k")
        assert len(track_directions(board)[0]) == 0
        await board.press("k")
        assert len(track_directions(board)[0]) == len(short)


async def test_at_the_pole_a_days_tracks_leave_the_cap_empty():
    inclination = np.radians(55)
    up_km, across_km = 26_560 * np.sin(inclination) - 6371, 26_560 * np.cos(inclination)
    highest_deg = np.degrees(np.arctan2(up_km, across_km))
    async with dashboard("--at", "pole", "--paused") as board:
        await board.press("k")
        await board.until(lambda: len(track_directions(board)[0]) > 100)
        assert track_directions(board)[1].max() == pytest.approx(highest_deg, abs=5)


@pytest.mark.parametrize("size", [(40, 16), (60, 20), (80, 24), (80, 50), (120, 40)])
@pytest.mark.parametrize("words", [3, 30])
def test_no_notice_covers_the_plot(size, words):
    notice = Notice(" ".join(["word"] * words), problem=True)
    frame = replace(Dashboard([]).session.frame(2.0, charts_ready=False), notice=notice)
    draft = MaskEditor(frame.scene.mask).draft()
    for grid in (
        draw_sky_view(frame, *size, LabelPlacer()),
        draw_mask_view(frame, draft, *size, LabelPlacer()),
    ):
        cells = zip(sum(grid.characters, []), sum(grid.roles, []), strict=True)  # noqa: RUF017
        compass = {character for character, role in cells if role.endswith("compass")}
        assert compass >= set("NESW")
        assert "\n".join(grid.lines()).count("word") == words


@needs_shared
@pytest.mark.parametrize("with_ids", [False, True])
def test_in_a_full_catalogue_each_label_touches_its_own_marker_and_no_other(with_ids):
    flags = ["--orbits", SHARED / "data/orbits/tle/celestrak_gnss_2026-04-27.tle"]
    if with_ids:
        flags += ["--orbits", *(SHARED / "data/orbits/metadata").iterdir()]
    start = Dashboard([*flags, "--time", "2026-04-27"]).session.frame(2.0, charts_ready=False)
    for hour in range(12):
        frame = replace(start, time_s=start.time_s + 3600 * hour)
        sightings = frame.sky(frame.scene).sightings
        cells = {s.satellite.id: POLAR.cell(s.azimuth_deg, s.elevation_deg) for s in sightings}
        lines = [
            line[:43].ljust(44)
            for line in draw_sky_view(frame, 80, 24, LabelPlacer()).lines()[2:23]
        ]
        markers = {(x, y) for y, line in enumerate(lines) for x, c in enumerate(line) if c in "●○"}
        labels = [
            (y, m) for y, line in enumerate(lines) for m in re.finditer(r"[A-Z]\d\d|\d{5}", line)
        ]
        assert len(labels) >= 15
        for y, label in labels:
            ends = {(label.start() - 1, y), (label.end(), y)}
            over_and_under = {(x, y + up) for x in range(*label.span()) for up in (-1, 1)}
            assert (ends & markers or over_and_under & markers) == {cells[label[0]]}


async def test_each_view_in_the_strip_opens_on_a_click():
    async with dashboard("--paused") as board:
        for name in ("Plan", "World", "Lab", "Compare", "Sky"):
            await board.pilot.click(offset=(board.lines[0].index(name), 0))
            await board.until(lambda name=name: f"{name.lower()}_view" == board.app.screen.VIEW_ID)
            await board.until(name)


@pytest.mark.parametrize("is_real", [False, True])
def test_the_strip_has_room_for_a_sixth_view_at_80_columns(is_real, almanac_file):
    flags = ["--orbits", almanac_file, "--tz", "Europe/Budapest"] if is_real else []
    frame = Dashboard([*flags, "--paused"]).session.frame(2.0, charts_ready=False)
    sixth = {"Program": (Action("accuracy_view", ("6",), "Accuracy view"),)}
    grid = Grid(80, 1)
    draw_status(grid, replace(frame, keymap=Keymap({**frame.keymap.views, "accuracy_view": sixth})))
    assert re.match(
        r" 1 Sky +2 Plan +3 World +4 Lab +5 Compare +6 Accuracy .*:\d\d.* paused", grid.lines()[0]
    )


async def test_words_in_the_plots_corners_are_whole_or_absent():
    async with dashboard("--time", "+1h53m", "--paused") as board:
        corners = set()
        for _ in range(8):
            await board.press("down")
            corners.add(board.lines[22][:9])
            assert ("k trail" in board.lines[22]) == ("k trails " in board.lines[22])
        assert " k trails" in corners
        assert len(corners) > 1  # The time at which 01 rose stands there.
