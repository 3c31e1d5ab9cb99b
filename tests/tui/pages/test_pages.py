"""A page's markup, and its way into a file from flags and from keys."""

import re
import subprocess
import sys
from html import unescape

import numpy as np
import pytest

from driving import command, dashboard
from samples import ALMANAC_TIME, SHARED, needs_shared
from skydop_tui.kit.screens import page_saving
from skydop_tui.notation.times import Calendar
from skydop_tui.pages.drawing.charts import chart, count_scale, dop_scale
from skydop_tui.pages.drawing.markup import document, tag
from skydop_tui.pages.drawing.polar import path_data
from skydop_tui.pages.drawing.time_axis import TimeAxis
from skydop_tui.shell.main import run

PLAN = "plan", "--hours", "1"
AXIS = TimeAxis(0, 3600, Calendar(simulated=True))


def text_of(page):
    return " ".join(unescape(re.sub("<[^>]*>", " ", page.partition("<body>")[2])).split())


def test_strings_are_text_in_content_and_in_attributes():
    page = document("</title>", tag("p", "<b>&", tag("i"), "\x1b\u202eő", title='"><b>'))
    assert "<title>&lt;/title&gt;</title>" in page
    assert '<p title="&quot;&gt;<b&gt;">&lt;b&gt;&amp;<i></i>??&#337;</p>' in page


def test_a_path_keeps_its_corners_and_drops_what_is_straight():
    points = np.concatenate([np.arange(100), 100 - 1j * np.arange(51)])
    assert path_data(points) == "M0 0l100 0 0-50"
    assert path_data(np.array([0, 100, 50], dtype=complex)) == "M0 0l100 0-50 0"


def test_a_charts_line_breaks_where_there_is_no_value():
    counts = np.array([2, 2, np.nan, 3, 3, np.inf, 1])
    drawn = chart(AXIS, "n", counts, count_scale(counts[:2], 0), {}, 100)  # From 0 to 4.
    assert drawn.find(".//path[@class='line']").get("d") == "M0 500H2M3 250H5M6 750H7"


@pytest.mark.parametrize(
    ("peak", "limit", "title"),
    [(3, 6, "PDOP"), (500, 6, "PDOP (peaks at 500)"), (3, 100, "PDOP (limit 100)")],
)
def test_a_chart_tells_of_what_is_off_its_scale(peak, limit, title):
    dops = np.array([2.0] * 50 + [peak])
    drawn = chart(AXIS, "PDOP", dops, dop_scale(dops, limit), {}, 100)
    assert drawn.find(".//title").text == title
    assert len(drawn.findall(".//line[@class='limit']")) == (limit == 6)


def test_bands_off_the_axis_are_left_out_and_the_briefest_shows():
    (band,) = AXIS.bands({"window": [(-9, 0), (1800, 1800.1), (3600, 4000)]}, 0, 10)
    assert [line.attrib for line in band.iter("path")] == [
        {"d": "M500.5 0V10", "stroke-width": "1"}
    ]


def test_the_bytes_are_the_same_in_any_locale_and_in_a_file(tmp_path, monkeypatch):
    flags = *PLAN, "--wall", "Győr 北=180,10,20"
    result = command(*flags, "--output", tmp_path / "a.html")
    assert (result.code, result.out) == (0, "")
    assert str(tmp_path / "a.html") in result.err
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    line = [sys.executable, "-m", "skydop_tui", *flags, "--format", "html"]
    printed = subprocess.run(line, capture_output=True, check=True).stdout.decode("ascii")
    assert printed.splitlines() == (tmp_path / "a.html").read_text("ascii").splitlines()
    assert "Győr 北: wall 180° 10 m, 20 m high" in text_of(printed)


@pytest.mark.parametrize("start", [PLAN, ("compare", "--at", "pole")])
@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--output", "old.html"], "exists already"),
        (["--output", "new.csv"], "end its name in .html"),
        (["--output", "new.html", "--format", "json"], "is for --format html"),
        (["--output", "none/new.html"], "there is no folder none"),
        (["--output", ".", "--format", "html"], "is a folder"),
        (["--output", "", "--format", "html"], "needs a file name"),
    ],
)
def test_a_doubtful_output_is_refused(tmp_path, monkeypatch, start, flags, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "old.html").write_text("mine")
    command(*start, *flags).assert_refused(cause)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_terminal_gets_the_page_only_if_that_is_asked_for(capsys, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert run([*PLAN, "--format", "html"]) == 2
    assert "--output FILE.html" in capsys.readouterr().err
    assert run([*PLAN, "--format", "html", "--output", "-"]) == 0
    assert capsys.readouterr().out.startswith("<!DOCTYPE html>")


def test_a_page_warns_of_a_sky_that_is_not_the_real_one(almanac_file):
    real = *PLAN, "--format", "html", "--orbits", almanac_file, "--time"
    assert "This sky is simulated" in command(*PLAN, "--format", "html").out
    assert "Take note" not in command(*real, ALMANAC_TIME).out
    assert "rotation has been stopped" in command(*real, ALMANAC_TIME, "--no-rotation").out
    late = text_of(command(*real, "2024-10-27T00:30Z", "--tz", "Europe/Budapest").out)
    assert "The orbits are for 2024-04-13" in late
    assert "Europe/Budapest (UTC+02:00, then UTC+01:00)" in late


def test_a_month_stays_small_and_says_what_it_leaves_out():
    page = command("plan", "--days", 31, "--step", 300, "--max-pdop", 1.6, "--format", "html").out
    assert len(page) < 100_000
    assert re.search(r"the 60 longest of \d+ windows", page)
    assert "day 31" in page


@needs_shared
def test_a_day_of_all_systems_at_three_sites_is_under_300_kb():
    (orbits,) = (SHARED / "data/orbits").glob("*/celestrak_gnss_2026-04-27.json")
    sites = "--at=47,19", "--at=0,100", "--at=-34,151", "--wall=180,10,20", "--step=120"
    result = command("compare", "--orbits", orbits, "--time=2026-04-28", *sites, "--format=html")
    assert result.out.count('class="polar"') == 3
    assert len(result.out) < 300_000


async def test_the_plan_views_key_writes_the_commands_page(tmp_path, monkeypatch, almanac_file):
    monkeypatch.chdir(tmp_path)
    flags = "--orbits", almanac_file, "--time", ALMANAC_TIME, "--curtain", "100,170,45"
    almanac_file.write_text(almanac_file.read_text().replace("5153.6", "5x53.6", 1))
    path = tmp_path / "plan-Budapest-2024-04-13.html"
    async with dashboard(*flags, "--paused", size=(160, 30)) as board:
        await board.press("2", "P")
        assert path.name in board.text
        monkeypatch.setattr(page_saving, "JOB_YIELD_S", 0.1)
        await board.press("enter", "1")  # Leaving the view does not lose the page.
        assert "writing the page" in board.text
        monkeypatch.setattr(page_saving, "JOB_YIELD_S", 0)
        await board.until(lambda: str(path) in board.notice.replace(" ", ""))  # It wraps.
    assert path.read_text() == command("plan", *flags, "--format", "html").out
    assert "Take note" in path.read_text()  # Of the damaged record.


async def test_the_key_asks_before_it_replaces_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (path := tmp_path / "old.html").write_text("mine")
    async with dashboard("--paused") as board:
        await board.press("2")
        await board.enter("P", "none/new")
        assert "There is no folder none" in board.text
        await board.press("escape")
        await board.enter("P", "old")
        assert "File exists" in board.text
        await board.press("enter")
        assert "old.html" in board.text
        assert path.read_text() == "mine"
        await board.press("enter", "r")
        await board.until("Saved the page")
    assert path.read_text().startswith("<!DOCTYPE html>")


@pytest.mark.parametrize("cutoff", ["15", "80"], ids=["a schedule", "no order"])
async def test_the_compare_views_key_writes_the_commands_page(tmp_path, monkeypatch, cutoff):
    monkeypatch.chdir(tmp_path)
    for name, place in (("A/1", "47,19"), ("B", "48,19")):
        command("site", "save", name, "--at", place, "--mask", cutoff)
    async with dashboard("--paused") as board:
        await board.press("5", "enter")
        await board.until("Both sites" if cutoff == "15" else "No order")
        await board.press("P", "enter")
        await board.until("Saved the page")
    expected = command("compare", "--at", "A/1", "--at", "B", "--format", "html").out
    assert (tmp_path / "compare-A-1-B.html").read_text() == expected
