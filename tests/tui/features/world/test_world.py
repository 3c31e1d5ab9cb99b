"""`skydop map` and the World view."""

import re

import pytest

from driving import command, dashboard

SCENE = ("--orbits", "gps-24", "--curtain", "100,170,45")


def test_the_map_as_json_is_weighted_by_area():
    document = command("map", "--model", "receiver", "--grid", 60, "--format", "json").json
    cells = document["cells"]
    assert [(cell["lat_deg"], cell["lon_deg"]) for cell in cells[:2]] == [(-60, -150), (-60, -90)]
    weighted = sum(
        cell["availability_percent"] * (1 if cell["lat_deg"] == 0 else 0.5) for cell in cells
    )
    assert document["availability_percent"] == pytest.approx(weighted / 12)
    assert document["worst"]["availability_percent"] == min(
        cell["availability_percent"] for cell in cells
    )
    assert "cut-off only" in command("map", *SCENE, "--hours", 0).err


async def test_the_world_cursor_reads_the_map_and_moves_the_observer():
    async with dashboard(
        "--orbits", "gps-24", "--paused", "--mask", 5, "--exclude", "A2,E3,F2"
    ) as board:
        await board.press("3", "down", "down", ",", "right")
        await board.until("of the area")
        assert "cut-off 5° only" in board.text
        place, pdop = re.search(r"┼ (\S+ \S+) (PDOP \S+)", board.text).groups()
        await board.press("enter", "1")
        assert pdop in board.text
        assert place[:3] in board.lines[1]
        await board.press("3", "a")
        await board.until("of area and 24 h")
        assert float(re.search(r"over (\S+) %", board.text)[1]) == pytest.approx(99.197, abs=0.15)
        await board.press("n")
        assert board.text.count(re.search(r"worst (\S+ \S+),", board.text)[1]) == 2


async def test_a_click_moves_the_cursor_and_the_footer_then_offers_to_observe():
    async with dashboard("--paused") as board:
        await board.press("3")
        await board.until("of the area")
        assert "observe" not in board.lines[-1]
        await board.pilot.click(offset=(20, 15))
        # The map has 78 columns and 18 rows from (1, 2): 90 - 13.5 × 10 and 19.5 × 360/78 - 180.
        assert "┼ 45.0S 90.0W" in board.text
        assert board.lines[15][20] == "┼"
        assert "enter observe there" in board.lines[-1]


async def test_the_cursor_has_brackets_that_spare_the_observer():
    async with dashboard("--paused") as board:
        await board.press("3", "right")
        await board.until("◆┼]")
        await board.press("right")
        await board.until("◆[┼]")


async def test_the_smallest_screen_still_has_the_value_at_the_cursor():
    async with dashboard("--paused", size=(40, 16)) as board:
        await board.press("3")
        await board.until("of the area")
        assert re.search(r"┼ 47.5N 19.1E PDOP \d", board.text)


@pytest.mark.parametrize(("cutoff", "best"), [(10, "≤0.9"), (45, "≤1.5")])
def test_a_crowded_sky_gets_finer_classes(cutoff, best):
    flags = "--orbits", "walker:55:120/6/1@20200", "--mask", cutoff, "--hours", 0, "--grid", 30
    assert re.search(rf"^PDOP on land and at sea +A +{best}", command("map", *flags).out, re.M)


LAND_MARKS, SEA_MARKS = "ABCDEF", " .-:/x"
INLAND = {"Sahara": (22, 10), "Siberia": (62, 100), "Amazon": (-8, -58), "Outback": (-25, 130)}
OFFSHORE = {"Pacific": (5, -140), "Atlantic": (25, -45), "Indian Ocean": (-25, 80)}


def printed_map(*flags):
    """The rows of an instant's map in ASCII, and its legend."""
    lines = command("map", "--hours", 0, "--ascii", *flags).out.splitlines()
    rows = lines[lines.index("") + 1 : -2]
    width = max(map(len, rows))
    return [row.ljust(width) for row in rows], lines[-2:]


def mark_at(rows, latitude_deg, longitude_deg):
    row = rows[int((90 - latitude_deg) / 180 * len(rows))]
    return row[int((longitude_deg + 180) / 360 * len(row))]


@pytest.mark.parametrize("flags", [(), ("--model", "receiver"), ("--mask", 80)])
def test_plain_text_tells_land_from_sea_whatever_the_pdop(flags):
    rows, _ = printed_map(*flags)
    for name, place in INLAND.items():
        assert mark_at(rows, *place) in LAND_MARKS, name
    for name, place in OFFSHORE.items():
        assert mark_at(rows, *place) in SEA_MARKS, name


def test_plain_text_gives_the_class_on_land_and_at_sea():
    flags = "--model", "receiver", "--grid", 30
    rows, legend = printed_map(*flags)
    assert "A  <1.5  B. <2  C- <3  D: <6  E/ >6  Fx no fix" in legend[0]
    for cell in command("map", *flags, "--hours", 0, "--format", "json").json["cells"]:
        pdop = cell["worst_pdop"]
        rank = 5 if pdop is None else sum(pdop > end for end in (1.5, 2, 3, 6))
        mark = mark_at(rows, cell["lat_deg"], cell["lon_deg"])
        assert mark in (LAND_MARKS[rank], SEA_MARKS[rank], "*", "@"), cell


@pytest.mark.parametrize(
    ("flags", "keys"),
    [
        ((), "* satellite @ observer"),
        (("--at", "geocentre"), "* satellite"),
        (("--orbits", "walker:55:240/6/1@20200"), "@ observer"),
    ],
)
def test_the_legend_names_only_the_marks_that_are_drawn(flags, keys):
    rows, legend = printed_map("--grid", 30, *flags)
    assert legend[1] == keys
    for mark in "*@":
        assert (mark in "".join(rows)) == (mark in keys)


@pytest.mark.parametrize("size", [(40, 16), (77, 24), (78, 24), (120, 40)])
@pytest.mark.parametrize("orbits", ["quasi-gps", "walker:55:120/6/1@20200"])
async def test_the_legend_is_whole_at_every_size(size, orbits):
    async with dashboard("--paused", "--orbits", orbits, size=size) as board:
        await board.press("3")
        await board.until("of the area")
        assert re.search("A +≤.*B·.*C-.*D:.*E/.*F× ?no fix", board.text)
        assert "◆ observer" in board.text
        assert ("● satellite" in board.text) == ("●" in board.text)
