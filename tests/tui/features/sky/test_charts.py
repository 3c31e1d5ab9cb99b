"""The Sky view's sparkline, and its chart of HDOP and VDOP."""

import re

import numpy as np
import pytest

from charts import sparkline
from driving import command, dashboard
from samples import SHARED, needs_shared

CATALOGUE = SHARED / "data/orbits/tle/celestrak_gnss_2026-04-27.tle"
REAL_ALMANAC = SHARED / "data/orbits/yuma/navcen_week0314_2025.txt"


async def settled(board):
    await board.until(lambda: not board.session.jobs.busy)
    await board.wait(0)


@pytest.mark.parametrize(
    "flags",
    [
        (),
        ("--orbits", "gps-24", "--orbits", "galileo-24", "--orbits", "glonass-24"),
        pytest.param(("--orbits", REAL_ALMANAC, "--time", "2025-04-16"), marks=needs_shared),
        pytest.param(("--orbits", CATALOGUE, "--time", "2026-04-27"), marks=needs_shared),
    ],
    ids=["quasi-gps", "three systems", "almanac", "catalogue"],
)
async def test_the_sparkline_has_a_shape_on_a_scale_that_stays_put(flags):
    async with dashboard(*flags, "--paused") as board:
        scales = []
        for _ in range(8):
            await settled(board)
            ticks, heights = sparkline(board)
            pdop = float(re.search(r"PDOP ([\d.]+)", board.lines[3])[1])
            assert float(ticks[-1]) <= pdop <= float(ticks[0])
            assert float(ticks[0]) >= 2 * float(ticks[-1])
            assert max(heights) - min(heights) >= 4  # Half a row.
            scales.append(ticks)
            await board.press(*"]]]")
        assert scales == scales[:1] * 8


async def test_each_bar_is_as_high_as_the_worst_pdop_of_its_twelve_minutes():
    flags = "--time", "+9h", "--hours", 6, "--step", 60, "--format", "json"
    pdops = np.array([epoch["pdop"] for epoch in command("plan", *flags).json["epochs"]])
    worst = pdops[:360].reshape(30, 12).max(axis=1)
    async with dashboard("--time", "+10h", "--paused") as board:
        await settled(board)
        ticks, heights = sparkline(board)
        assert ticks == [
            "8",
            "4",
            "2",
            "1",
        ]  # So a row is a doubling.
        assert heights == np.round(4 + 8 * np.log2(worst)).tolist()
        assert f"{worst.max():.1f} poor" in board.text


async def test_the_event_is_marked_under_its_bar():
    async with dashboard("--paused") as board:
        await settled(board)
        assert "▲ In 53 min" in board.text
        axis = next(line for line in board.lines if "now↑" in line)
        assert axis.index("▲") - axis.index("↑") == 53 // 12


async def test_the_scale_widens_while_the_present_value_is_above_it():
    flags = "--mask", 27, "--hours", 6, "--step", 60, "--format", "json"
    epochs = command("plan", *flags).json["epochs"]
    minute = next(n for n, epoch in enumerate(epochs) if 20 < (epoch["pdop"] or 0) < 50)
    async with dashboard("--mask", 27, "--time", f"+{minute}m", "--paused") as board:
        await settled(board)
        assert sparkline(board)[0][0] == "50"


@pytest.mark.parametrize("size", [(40, 16), (80, 24), (120, 40)])
async def test_a_key_goes_round_the_kinds_of_dop_at_every_size(size):
    async with dashboard("--paused", size=size) as board:
        charts = []
        for name in ("PDOP", "HDOP", "VDOP", "PDOP"):
            await settled(board)
            title = next(y for y, line in enumerate(board.lines) if f"─ {name}" in line)
            charts.append(board.lines[title + 1 : title + 3])
            await board.press("v")
        assert charts[0] == charts[3] != charts[2]


@pytest.mark.parametrize(("model", "upper"), [("paper", "hdop"), ("receiver", "vdop")])
async def test_the_second_chart_shows_that_a_clock_makes_height_the_weaker(model, upper):
    async with dashboard("--orbits", "gps-24", "--model", model, size=(120, 40)) as board:
        await board.until(lambda: board.app.terminal.charts_ready)
        await settled(board)
        await settled(board)
        grid = board.app.screen.cells.grid
        rows = {name: [] for name in ("hdop", "vdop")}
        for y, (characters, roles) in enumerate(zip(grid.characters, grid.roles, strict=True)):
            for character, role in zip(characters, roles, strict=True):
                if role in rows and "⠀" < character <= "⣿":
                    rows[role].append(y)
        assert min(map(len, rows.values())) > 10
        assert min(rows, key=lambda name: np.mean(rows[name])) == upper


@pytest.mark.parametrize("time", ["+10h24m", "+10h30m30s"])
async def test_a_peak_between_samples_is_drawn_once_the_screen_states_it(time):
    peak = command("sky", "--time", "+10h30m30s", "--format", "json").json["dop"]["pdop"]
    async with dashboard("--time", time, "--paused") as board:
        await settled(board)
        assert f"PDOP {peak:.2f}" in board.text
        assert f"{peak:.1f} poor" in board.text
