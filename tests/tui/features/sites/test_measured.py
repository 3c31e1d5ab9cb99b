"""Obstacles as they are measured: as flags, in a site's file and in the editor."""

import math
import tomllib
from dataclasses import replace

import numpy as np
import pytest
from textual import events

from driving import command, dashboard, rows_of
from skydop_engine import Observer, SkydopError
from skydop_engine.geodesy.magnetism import declination_at
from skydop_engine.masks.obstacles import Facade, Origin, Tree, Wall
from skydop_tui.notation.obstacles.measurements import parse_wall
from skydop_tui.notation.obstacles.readings import parse_reading
from skydop_tui.storage.sites import find_site, save_site

SEATTLE = "47.6,-122.3"  # The declination is about 15° E.


def skyline_deg(azimuth_deg, *flags):
    rows = rows_of(command("mask", "export", *flags, "--mask", 0, "--format", "csv"))
    return np.interp(azimuth_deg, *np.array([list(row.values()) for row in rows], dtype=float).T)


@pytest.mark.parametrize(
    ("typed", "wall"),
    [
        ("180,10,20", Wall(180, 10, 20)),
        ("180°, 10 m, 20m", Wall(180, 10, 20)),
        ("180 10,5 20", Wall(180, 10.5, 20)),
        ("180;10,5;20", Wall(180, 10.5, 20)),
        ("180,10ft,20 FT", Wall(180, 3.048, 6.096)),
        ("180,10 feet,20'", Wall(180, 3.048, 6.096)),
        (" Big  Barn = 150,14,20,230,9", Facade(150, 14, 20, 230, 9, name="Big Barn")),
    ],
)
def test_a_wall_is_read_as_people_type_it(typed, wall):
    assert parse_wall(typed) == wall


@pytest.mark.parametrize(
    ("flag", "typed", "cause"),
    [
        ("--wall", "180,10", "AZ,DISTANCE,HEIGHT"),
        ("--wall", "180,10,5,20", "AZ,DISTANCE,HEIGHT"),
        ("--wall", "180,10,20°", "height must be a length"),
        ("--wall", "180ft,10,20", "bearing must be a number"),
        ("--wall", "180,10yd,20", "distance must be a length"),
        ("--wall", "180,-10,20", "distance must be from"),
        ("--wall", "a\x1b[2Jb=180,10,20", "printable"),
        ("--tree", "90,12,15", "WIDTH"),
        ("--antenna", "-1", "antenna's height"),
        ("--building-height", "9", "needs --buildings"),
    ],
)
def test_bad_measurements_are_named_and_nothing_is_saved(flag, typed, cause):
    command("site", "save", "P1", "--at", "1,2", flag, typed).assert_refused(cause)
    assert find_site("P1") is None


def test_a_site_keeps_the_measurements_so_a_taller_pole_redraws_them():
    command("site", "save", "P1", "--at", "47,19", "--wall", "180,10,20", "--tree", "0,12,15,6")
    assert skyline_deg([180, 0], "P1") == pytest.approx(np.degrees(np.arctan([18 / 10, 13 / 12])))
    command("site", "save", "P1", "--antenna", "10ft")
    slopes = [(20 - 3.048) / 10, (15 - 3.048) / 12]
    assert skyline_deg([180, 0], "P1") == pytest.approx(np.degrees(np.arctan(slopes)))
    assert skyline_deg(180, "P1", "--antenna", 10) == pytest.approx(45)


def test_a_compass_turns_walls_trees_and_curtains_and_says_by_how_much():
    flags = "--at", SEATTLE, "--compass", "--tree", "90,100,50,1", "--curtain", "0,10,30"
    result = command("site", "save", "P1", *flags)
    curtain, tree = find_site("P1").mask.parts
    east_deg = tree.declination_deg
    assert 13 < east_deg < 16
    assert (tree.bearing_deg, curtain.from_azimuth_deg) == (90, east_deg)
    assert result.err.startswith(
        f"skydop: bearings are magnetic: the declination is {east_deg:.1f}° E"
    )
    assert f"magnetic ({east_deg:.1f}° E)" in command("site", "show", "P1").out
    assert (skyline_deg([90, 90 + east_deg], "P1") > 20).tolist() == [False, True]


@pytest.mark.parametrize(
    ("at", "time", "warning"),
    [
        ("47,19", "2024-04-13", None),
        ("86,140", "2024-04-13", "a compass is of no use"),
        ("75,-95", "2024-04-13", "a compass is unreliable"),
        ("47,19", "2031-01-01", "declination for 2031 is extrapolated"),
        ("47,19", "2009-01-01", "declination for 2009 is extrapolated"),
    ],
)
def test_a_doubtful_declination_is_warned_of(almanac_file, at, time, warning):
    flags = "--orbits", almanac_file, "--at", at, "--time", time, "--wall", "0,5,9", "--compass"
    warned = [line for line in command("sky", *flags).err.splitlines() if "warning" in line]
    of_compass = [line for line in warned if "agnetic" in line]
    assert [warning in line for line in of_compass] == [True] * bool(warning)


def test_each_end_of_a_baseline_has_its_own_declination():
    flags = "--at", SEATTLE, "--at", "45,-68", "--compass", "--wall", "0,5,9", "--hours", 1
    seattle, maine = command("plan", *flags).err.splitlines()[:2]
    assert "122.3000W: bearings" in seattle
    assert ("° E" in seattle, "° W" in maine) == (True, True)


def test_an_obstacle_is_replaced_by_name_and_removed_by_name_or_number():
    walls = "--wall", "barn=180,10,20", "--wall", "0,5,9", "--curtain", "mast=10,12,70"
    for _ in range(2):
        command("site", "save", "P1", "--at", "47,19", *walls, "--tree", "90,12,15,6")
    command("site", "save", "P1", "--wall", "BARN=170,10,20", "--remove", "Mast", "--remove", 4)
    assert find_site("P1").mask.parts == (Wall(0, 5, 9), Wall(170, 10, 20, name="BARN"))
    command("site", "save", "P1", "--remove", "oak").assert_refused("1 wall 0° 5 m, 2 BARN")
    command("site", "save", "P1", "--remove", "all")
    assert find_site("P1").mask.parts == ()


@pytest.mark.parametrize(
    ("flags", "version"),
    [
        ("--mask 5 --curtain 1,2,3", 1),
        ("--antenna 2 --compass --curtain 1,2,3", 1),
        ("--antenna 3", 2),
        ("--mask -2", 2),
        ("--curtain mast=1,2,3", 2),
        ("--wall 1,2,3", 2),
    ],
)
def test_a_site_is_written_in_the_oldest_version_that_holds_it(home, flags, version):
    def stored():
        return tomllib.loads((home / "sites/P1.toml").read_text())

    command("site", "save", "P1", "--at", "47,19", *flags.split())
    assert stored()["version"] == version
    command("site", "save", "P1", "--remove", "all", "--antenna", 2, "--mask", 0)
    assert (stored()["version"], set(stored()["mask"])) == (1, {"cutoff_deg"})


def test_the_stored_sample_opens_whole_and_is_saved_with_its_comments(store):
    path = store("sites/P1.toml", sample="site-v2.toml")
    path.write_text(path.read_text().replace("25.0, 6.0],", "25.0, 6.0],  # the gate"))
    before, site = path.read_text(), find_site("P1")
    bridge, barn, facade, tree, hedge, terrain, horizon = site.mask.parts
    assert (bridge.name, bridge.bottom_deg, site.mask.antenna_m) == ("bridge", 40, 3)
    assert barn == Wall(180, 10, 20, name="barn", declination_deg=5.81)
    assert (facade, tree) == (Facade(250, 14, 8, 290, 9), Tree(90, 12, 15, 6))
    assert (hedge.origin, hedge.points[1], hedge.declination_deg) == ("readings", (45, 25, 6), 5.81)
    assert (terrain.source, len(terrain.points), len(horizon.points_deg)) == ("N47E019.hgt", 4, 2)
    command("site", "save", "P1", "--mask", 5, "--remove", "terrain")
    assert (
        path.read_text().strip()
        == before.replace("cutoff_deg = 10.0", "cutoff_deg = 5.0").rpartition("[[mask")[0].strip()
    )
    save_site(replace(site, name="copy"))
    assert find_site("copy").mask == site.mask


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('kind = "tree"', 'kind = "bush"', "wall, tree"),
        ('kind = "tree", ', "", "kind in entry 3 of obstacles is missing"),
        (", end_distance_m = 9.0", "", "end_distance_m in entry 2"),
        ("width_m", "widht_m", "Did you mean 'width_m'"),
        ("[70.0, 8.0]", '[70.0, "8"]', "points in entry 1 of layers"),
        ("[70.0, 8.0]", "70.0", "must be a list"),
        ("[70.0, 8.0]", "[7.0, 8.0]", "in order"),
        ('name = "barn"', "name = 5", "text in quotes"),
    ],
)
def test_a_damaged_obstacle_is_named(store, old, new, cause):
    path = store("sites/P1.toml", sample="site-v2.toml")
    path.write_text(path.read_text().replace(old, new))
    command("site", "show", "P1").assert_refused(cause)


@pytest.mark.parametrize(
    ("typed", "percent", "reading"),
    [
        ("120 15", False, (120, 15)),
        ("120,15", False, (120, 15)),
        ("120,5 15,5", False, (120.5, 15.5)),
        ("120 100", True, (120, 45)),
        ("120° 100 %", False, (120, 45)),
        ("120 15 °", True, (120, 15)),
        ("120\t-3\t10 ft", False, (120, -3, 3.048)),
        *(
            (typed, False, None)
            for typed in ("120", "120 100", "400 5", "120,15,5", "120 5 0", "N 5")
        ),
    ],
)
def test_a_reading_is_in_degrees_or_per_cent(typed, percent, reading):
    if reading is None:
        with pytest.raises(SkydopError):
            parse_reading(typed, percent)
    else:
        assert parse_reading(typed, percent) == reading


async def typed(board, *entries):
    for entry in entries:
        await board.press(*("space" if key == " " else key for key in entry), "enter")


async def test_points_are_measured_and_saved_one_after_another_in_the_editor():
    async with dashboard("--paused", "--at", SEATTLE) as board:
        await typed(board, "mCw180,10,20")
        await board.press(*"T90", "tab", *"12", "tab", *"15", "tab", "6", "tab", *"oak", "enter")
        await typed(board, "sP1", "l47.601,-122.3")
        assert board.session.scene.mask.parts == ()
        assert "came along" not in board.text
        await typed(board, "mw0,5,30ft", "sP2")
        assert "-1h now" in board.text
    east_deg = declination_at(Observer(47.6, -122.3), 2024.28).east_deg
    assert find_site("P1").mask.parts == (
        Wall(180, 10, 20, declination_deg=east_deg),
        Tree(90, 12, 15, 6, name="oak", declination_deg=east_deg),
    )
    assert find_site("P2").mask.parts == (Wall(0, 5, 9.144, declination_deg=east_deg),)


async def test_every_kind_of_obstacle_is_reached_changed_and_removed(store):
    store("sites/P1.toml", sample="site-v2.toml")
    async with dashboard("--paused", "--at", "P1") as board:
        await board.press("m", "tab", "t", "tab", "tab", *"25", "enter")
        editor = board.app.screen.editor
        assert editor.part == Wall(180, 10, 25, name="barn", declination_deg=5.81)
        await board.press("m")
        assert "Only a curtain is dragged; t edits this" in board.text
        await board.press("tab", "tab", "t", *["tab"] * 4, *"Barn", "enter")
        assert "Another obstacle is called 'Barn'" in board.text
        await board.press("escape", "tab", "t", "n", "tab", "t", "enter")
        assert (editor.part.name, editor.part.declination_deg) == ("hedge", None)
        await board.press("tab", "t", *"alps", "enter")
        assert (editor.part.origin, editor.part.name) == (Origin.TERRAIN, "alps")
        for left in range(6, -1, -1):
            await board.press(*["tab"] * (editor.selected is None), "x")
            assert len(editor.mask.parts) == left


async def test_a_taller_pole_shows_at_once_what_it_buys():
    flags = "--orbits", "gps-24", "--wall", "180,4,6"
    async with dashboard("--paused", *flags) as board:
        await board.press("m", "A", "+", "+", "+", "-")
        await board.until(lambda: "…" not in board.text)
        rows = {line[45:54].strip(): line[54:].split() for line in board.lines}
    plans = (
        command("plan", *flags, "--antenna", m, "--step", 300, "--format", "json") for m in (2, 3)
    )
    before, after = (plan.json["summary"]["open_sky_percent"] for plan in plans)
    assert (rows["►antenna"], rows["cut-off"]) == (["2", "m", "3", "m"], ["15°", "15°"])
    assert rows["open sky"] == [f"{before:.1f}", "%", f"{after:.1f}", "%"]
    assert after > before + 1


async def test_a_sky_with_anything_hidden_never_reads_as_wholly_open():
    flags = "--orbits", "walker:55:96/6/1@20200", "--curtain", "100,102,18"
    plan = command("plan", *flags, "--step", 300, "--format", "json").json
    assert 99.95 < plan["summary"]["open_sky_percent"] < 100
    async with dashboard("--paused", *flags) as board:
        await board.press("m")
        await board.until(lambda: "…" not in board.text)
        assert "99.9 %   99.9 %" in board.text


@pytest.mark.parametrize(("flags", "north"), [((), "true"), (("--compass",), "magnetic")])
async def test_the_editor_starts_with_the_north_of_the_flags(flags, north):
    async with dashboard("--paused", *flags) as board:
        await board.press("m", "w")
        assert any(line.split("North")[-1].split()[:1] == [north] for line in board.lines)


async def test_a_round_is_typed_mended_and_undone_as_one():
    async with dashboard("--paused") as board:
        await board.press("m")
        editor = board.app.screen.editor
        await typed(board, "R200 10", "100 5", "100 99")
        assert "The elevation must be from" in board.text
        await board.press("tab", "enter")
        assert editor.part.points[1] == (100, round(math.degrees(math.atan(0.99)), 4))
        await board.press("up", "backspace", "enter", "down")
        await typed(board, "210 100", "")
        assert editor.part.points == ((100, 5), (210, 45))
        assert "no reading from 210° to 100°" in board.text
        await board.press("u")
        assert editor.mask.parts == ()


async def test_pasted_readings_are_all_taken_and_a_cancelled_round_comes_back():
    async with dashboard("--paused") as board:
        await board.press("m", "R")
        for text in ("0\t5\nx y\n", "0\t5\r\n120\t9\r\n\r\n240\t7\r\n"):
            board.app.post_message(events.Paste(text))
            await board.until("Nothing was pasted" if "x" in text else "240°")
        await board.press("escape")
        assert board.app.screen.editor.mask.parts == ()
        await board.press("y")
        assert board.app.screen.editor.mask.parts[0].points == ((0, 5), (120, 9), (240, 7))


@pytest.fixture
def slope(tmp_path):
    """Ground near the equator that rises 1 in 10 to the north."""
    rows = [" ".join([f"{11.0574 * row:.3f}"] * 41) for row in range(40, -1, -1)]
    head = "ncols 41\nnrows 41\nxllcenter 10\nyllcenter 0\ncellsize 0.001\n"
    (path := tmp_path / "slope.asc").write_text(head + "\n".join(rows))
    return path


def test_a_site_needs_its_raster_no_more_and_is_warned_of_when_it_moves(slope):
    for _ in range(2):
        command("site", "save", "P1", "--at", "0.02,10.02", "--terrain", slope)
    slope.unlink()
    assert [part.name for part in find_site("P1").mask.parts] == ["terrain"]
    assert skyline_deg(0, "P1") == pytest.approx(math.degrees(math.atan(0.1)), abs=0.1)
    assert "old position" in command("site", "save", "P1", "--at", "0.021,10.02").err


def test_each_end_of_a_baseline_has_its_own_terrain(slope):
    command("plan", "--at", "0.02,10.02", "--at", "1,10", "--terrain", slope).assert_refused(
        "outside"
    )


async def test_the_editor_imports_terrain_and_buildings(slope, tmp_path):
    ring = [[10.019, 0.0201], [10.021, 0.0201], [10.021, 0.021], [10.019, 0.021], [10.019, 0.0201]]
    geometry = f'{{"type": "Polygon", "coordinates": [{ring}]}}'
    (town := tmp_path / "town.geojson").write_text(
        f'{{"type": "Feature", "properties": {{"building": "yes"}}, "geometry": {geometry}}}'
    )
    async with dashboard("--paused", "--at", "0.02,10.02") as board:
        await board.press("m")
        for path in (slope, tmp_path / "sl*.asc"):
            await board.enter("i", str(path))
            await board.until(lambda: not board.session.jobs.busy)
        await board.enter("i", str(town))
        await typed(board, "13.0574")
        await board.until(lambda: not board.session.jobs.busy)
        terrain, buildings = board.app.screen.editor.mask.parts
    assert (terrain.source, buildings.source) == ("slope.asc", "town.geojson")
    assert buildings.top_deg(np.array([0.0]), 2) == pytest.approx(45, abs=0.02)


def test_readings_on_one_line_are_turned_by_the_compass_and_joined():
    typed = "--at", SEATTLE, "--readings", "90/100%, 0/20 180/10/8;270/0"
    expected_deg = [20, 32.5, 45, 10, 0]
    assert skyline_deg([0, 45, 90, 180, 270], *typed) == pytest.approx(expected_deg, abs=0.3)
    assert skyline_deg([15, 105], *typed, "--compass") == pytest.approx([20, 45], abs=0.5)
    assert parse_reading("120 / 15", percent=False) == (120, 15)
    for wrong, cause in (("0/20,5,90/3", "'5'"), ("", "--readings"), ("400/5", "the bearing")):
        command("sky", "--readings", wrong).assert_refused(cause)


def test_an_obstacle_that_is_saved_again_is_mended_and_not_doubled():
    first = "--wall", "200,8,25", "--wall", "20,8,25", "--readings", "0/5,90/9,180/5,270/2"
    command("site", "save", "Church", "--at", SEATTLE, *first)
    command("site", "save", "Church", "--wall", "200,8,12", "--readings", "0/6,90/9,180/5,270/2")
    other, wall, readings = find_site("Church").mask.parts
    assert (other, wall, readings.points[0]) == (Wall(20, 8, 25), Wall(200, 8, 12), (0, 6))


def test_a_mend_keeps_its_compass_or_says_that_it_does_not():
    command("site", "save", "Bank", "--at", SEATTLE, "--compass", "--wall", "a=140,12,36")
    assert "stays magnetic" in command("site", "save", "Bank", "--wall", "a=140,12,27").err
    (wall,) = find_site("Bank").mask.parts
    assert (wall.height_m, wall.declination_deg) == (27, pytest.approx(15, abs=1))
    assert "is now true" in command("site", "save", "Bank", "--wall", "a=155,12,27").err
    assert "keeps 1 obstacle" in command("site", "save", "Bank", "--at", "47.6,122.3").err


def test_readings_are_shown_as_they_were_typed():
    command("site", "save", "Lane", "--at", SEATTLE, "--readings", "0/20,90/35.5/8,180/5,270/9")
    assert "0/20, 90/35.5/8, 180/5, 270/9" in command("site", "show", "Lane").out


async def test_the_only_wall_is_edited_without_being_selected():
    async with dashboard("--paused", "--wall", "180,10,40ft") as board:
        await board.press("m", "t")
        assert all(words in board.text for words in ("Wall 1", "12.192 m"))
