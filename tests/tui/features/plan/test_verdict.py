"""What a plan says: its verdict, its days and its daily hours."""

import re
import statistics

import pytest

from driving import command, dashboard, rows_of
from samples import ALMANAC_TIME
from skydop_engine import SkydopError
from skydop_tui.inputs.places import find_places
from skydop_tui.inputs.working_hours import parse_working_hours

WALLED = "--orbits", "walker:55:96/6/1@20200", "--wall", "180,10,20", "--tree", "oak=90,12,15,6"


@pytest.fixture
def real(almanac_file):
    return "plan", "--orbits", almanac_file, "--tz", "Europe/Budapest", "--step", 600


def said(*flags):
    return " ".join(command(*flags).out.split())


def test_a_plan_that_always_holds_still_says_what_decides_it():
    flags = "plan", *WALLED, "--step", 300
    document, text = command(*flags, "--format", "json").json, said(*flags)
    epochs, summary, costs = document["epochs"], document["summary"], document["costs"]
    worst = max(epochs, key=lambda epoch: epoch["pdop"])
    assert summary["median_pdop"] == statistics.median(epoch["pdop"] for epoch in epochs)
    assert (summary["worst_pdop"], summary["worst_time"]) == (worst["pdop"], worst["time"])
    assert summary["fewest_satellites"] == min(epoch["satellites"] for epoch in epochs)
    bare = command(*flags[:3], "--step", 300, "--format", "json").json["epochs"]
    counts = [sum(epoch["satellites"] for epoch in some) for some in (epochs, bare)]
    assert summary["open_sky_percent"] == pytest.approx(100 * counts[0] / counts[1])
    assert [cost["obstacle"] for cost in costs] == ["wall 180° 10 m", "oak"]
    assert text.startswith("Good all day at PDOP ≤ 6.")
    assert f"typically {summary['median_pdop']:.2f}, at worst {worst['pdop']:.2f}" in text
    assert f" at {worst['time'][:7]};" in text
    assert f"{summary['open_sky_percent']:.0f} % of the sky's satellite-time is open." in text
    assert f"wall 180° 10 m takes {costs[0]['lost_percent']:.0f} % oak takes" in text


def test_no_fix_is_the_worst_and_is_null():
    summary = command("plan", "--mask", 30, "--step", 300, "--format", "json").json["summary"]
    assert (summary["worst_pdop"], summary["open_sky_percent"]) == (None, 100)
    assert f"no fix {summary['no_fix_percent']:.0f} % of the time" in said(
        "plan", "--mask", 30, "--step", 300
    )


def test_without_a_window_it_names_limits_that_give_one():
    flags = "plan", "--orbits", "gps-24", "--hours", 6, "--max-pdop", 2.2, "--min-minutes", 180
    found = re.search(r"fit with PDOP ≤ ([\d.]+), or with a length of (\d+) min\.", said(*flags))
    for flag, value in zip(("--max-pdop", "--min-minutes"), found.groups(), strict=True):
        assert command(*flags, flag, value, "--format", "json").json["windows"]


def test_listed_windows_are_whole_minutes_within_the_true_ones():
    flags = "plan", "--orbits", "gps-24", "--hours", 5, "--max-pdop", 2.5, "--bars"
    out, windows = command(*flags).out, command(*flags, "--format", "json").json["windows"]
    listed = re.findall(r"^(T\+\d\d:\d\d) to (T\+\d\d:\d\d)  +\d", out, re.M)
    assert len(listed) > 2
    assert not re.search(r"\d:\d\d:\d\d", out)
    for start, end in listed:
        assert any(w["start"] <= f"{start}:00" < f"{end}:00" <= w["end"] for w in windows)


def test_daily_hours_follow_the_clock_through_its_change(real):
    flags = *real, "--time", "2024-03-30", "--days", 3, "--daily", "08:00-10:00"
    times = [row["time"] for row in rows_of(command(*flags, "--format", "csv"))]
    days = ("03-30", "+01:00"), ("03-31", "+02:00"), ("04-01", "+02:00")
    assert times == [
        f"2024-{day}T{8 + tens // 6:02}:{tens % 6}0:00{zone}"
        for day, zone in days
        for tens in range(12)
    ]
    document = command(*flags, "--format", "json").json
    assert all(
        "08:00" <= w["start"][11:16] <= w["end"][11:16] <= "10:00" for w in document["windows"]
    )
    rows = re.findall(r"^\w+ (\d\d-\d\d)  08:00–10:00 .* (\d+)$", command(*flags).out, re.M)
    fewest = [min(e["satellites"] for e in document["epochs"][n : n + 12]) for n in (0, 12, 24)]
    assert rows == [(day, str(count)) for (day, _), count in zip(days, fewest, strict=True)]
    assert [day["fewest_satellites"] for day in document["days"]] == fewest


def test_whole_days_read_all_day_even_one_of_23_hours(real):
    flags = *real, "--time", "2024-03-30", "--days", 2, "--max-pdop", 1000, "--mask", 0
    assert len(re.findall(r"^\w+ 03-3\d  all day  all day ", command(*flags).out, re.M)) == 2
    assert len(rows_of(command(*flags, "--format", "csv"))) == 47 * 6


def test_a_night_shift_is_one_row_and_a_span_cuts_its_hours(real):
    flags = *real, "--time", "2024-04-13 23:00", "--days", 2, "--daily", "22:00-02:00"
    days = command(*flags, "--format", "json").json["days"]
    assert [(day["start"][8:16], day["end"][8:16]) for day in days] == [
        ("13T23:00", "14T02:00"),
        ("14T22:00", "15T02:00"),
        ("15T22:00", "15T23:00"),
    ]


def test_daylight_at_the_equinox_is_twelve_hours_round_noon(real):
    flags = *real, "--time", "2024-03-20", "--at", "0,15", "--daily", "daylight"
    (day,) = command(*flags, "--format", "json").json["days"]
    # The sun is 7.4 minutes slow, and its rim shows 3.3 minutes before its centre would.
    assert (day["start"][11:16], day["end"][11:16]) == ("06:04", "18:11")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--days 0", "number of days"),
        ("--days 2 --hours 5", "not both"),
        ("--daily 8", "08:00-17:00"),
        ("--hours 2 --daily 08:00-17:00", "lies within 08:00–17:00"),
        ("--at=-85,0 --time 2024-05-01 --daily daylight", "sun is not up"),
    ],
)
def test_hours_that_cannot_be_are_refused(real, flags, cause):
    command(*real, "--time", "2024-04-13", *flags.split()).assert_refused(cause)
    command("plan", "--daily", "daylight").assert_refused("simulated sky")


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("8-17", "08:00–17:00"),
        ("08:00 – 17:30", "08:00–17:30"),
        ("8.30 to 16.45", "08:30–16:45"),
        ("0800-1700", "08:00–17:00"),
        ("8am-5:30 PM", "08:00–17:30"),
        ("9-5pm", "09:00–17:00"),
        ("12am-12pm", "00:00–12:00"),
        ("22:00-6:00", "22:00–06:00"),
        ("00:00-24:00", "00:00–24:00"),
        (" Daylight", "daylight"),
        *(
            (typed, None)
            for typed in ("9-5", "9:00-5:00", "1-5pm", "8-8", "8-25", "8:60-9", "13pm-2pm", "")
        ),
    ],
)
def test_hours_are_read_as_people_write_them_or_refused(typed, meant):
    if meant is None:
        with pytest.raises(SkydopError, match="hours of a day"):
            parse_working_hours(typed)
    else:
        assert str(parse_working_hours(typed)) == meant


@pytest.mark.parametrize(
    ("typed", "names"),
    [
        ("A+B", ["A", "B"]),
        (" a + b +pole", ["A", "B", "North Pole"]),
        ("0+120+A", ["0+120", "A"]),
        ("+47,+19+A", ["47.0000N 19.0000E", "A"]),
        ("A+47,19", ["A", "47.0000N 19.0000E"]),
        ("47,19 + 48,20", ["47.0000N 19.0000E", "48.0000N 20.0000E"]),
        ("47,19+48,20", ["47.0000N 19.0000E", "48.0000N 20.0000E"]),
        ("", []),
    ],
)
def test_places_are_split_at_plus_signs_that_are_not_their_own(typed, names):
    for name in ("A", "B", "0+120"):
        assert command("site", "save", name, "--at", "1,2").code == 0
    assert [place.label for place in find_places(typed)] == names


async def test_a_baseline_shows_its_common_sky_and_names_each_costs_site():
    command("site", "save", "A", "--at", "47,19", "--wall", "barn=180,10,9")
    command("site", "save", "B", "--at", "47,19.1", "--wall", "shed=0,10,20")
    async with dashboard("--orbits", "gps-24", "--at", "A", "--paused", size=(120, 40)) as board:
        await board.press("2")
        await board.until("barn takes")
        alone = "".join(line[:40] for line in board.lines[5:28])
        masked_alone = board.masked_cells()
        await board.press("w", *["tab"] * 4, *"B+B", "enter")
        await board.until("B: shed takes")
        common = "".join(line[:40] for line in board.lines[5:28])
        assert "A: barn takes" in board.text
        assert common.count("●") == int(re.search(r"(\d+) used", board.text)[1]) < alone.count("●")
        assert board.masked_cells() > 1.5 * masked_alone > 0


async def test_the_view_lists_days_and_says_when_it_cannot_keep_to_daylight(almanac_file):
    async with dashboard("--orbits", almanac_file, "--time", ALMANAC_TIME, "--paused") as board:
        await board.press(
            "2", "w", *"2d", "tab", *"99", "shift+tab", "shift+tab", *"daylight", "enter"
        )
        await board.until(" Sun 04-14 ")
        await board.enter("o", "gps-24")
        await board.until("All hours are planned; w changes that: a simulated sky")
