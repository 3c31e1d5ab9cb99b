import subprocess
import sys
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from skydop_engine import Observer, SkydopError
from skydop_engine.geodesy.observer import GEOCENTRE
from skydop_tui.notation.times import Calendar
from skydop_tui.notation.zones import parse_zone, zone_at

NOW = datetime(2024, 3, 1, 5, tzinfo=UTC)  # Day 61, and the Friday of GPS week 2303.
KARACHI = Calendar(False, ZoneInfo("Asia/Karachi"))  # Five hours ahead all year.


@pytest.mark.parametrize(
    ("text", "utc"),
    [
        ("9pm", "16:00:00"),
        ("today 12 PM", "07:00:00"),
        ("tomorrow 12:30 a.m.", "19:30:00"),
        ("2024-03-01, 7:05:09 PM UTC", "19:05:09"),
        ("2024-061 6am", "01:00:00"),
        ("2024/061 10:00Z", "10:00:00"),
        ("2024061T1000Z", "10:00:00"),
        (f"2303 {5 * 86400 + 3618}", "01:00:00"),
        (f"week 2303, {5 * 86400 + 18}.0 GPST", "00:00:00"),
        ("2024-03-01T01:00:18 gpst", "01:00:00"),
        ("10:00 GMT + 5:30", "04:30:00"),
        ("10:00 UTC-12", "22:00:00"),
        ("10:00 PST", "18:00:00"),
        ("10:00 CET", "09:00:00"),
        ("10:00 Asia/Tokyo", "01:00:00"),
        ("2024-03-01T09:00-10:00", "19:00:00"),
        ("2024-03-01 09:00:00-12:00", "21:00:00"),
        ("2024-03-01 09:00 -0330", "12:30:00"),
    ],
)
def test_times_as_people_and_programs_write_them(text, utc):
    assert KARACHI.format_exact(KARACHI.parse(text, NOW)) == f"2024-03-01T{utc}Z"


@pytest.mark.parametrize(
    "span",
    ["07:00-11:00", "22:00-02:00", "7-11", "0700-1100", "9am – 5pm", "07:00 to 11:00 UTC",
     "07:00:00-11:00:00", "07:00 -15:00"],
)  # fmt: skip
@pytest.mark.parametrize("day", ["2024-03-01", "tomorrow"])
def test_a_span_is_never_read_as_an_offset(day, span):
    with pytest.raises(SkydopError, match=r"--time.*--hours"):
        KARACHI.parse(f"{day} {span}", NOW)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("14:00 pm", "1 to 12"),
        ("2023-366", "no day 366"),
        ("2024 61", "a day or a second"),
        ("2303 5", "a day or a second"),
        ("2303 604800", "604800 seconds"),
        ("255 1000", "such as 2303"),
        ("10:00+01:00 GPST", "no zone"),
        ("10:00 IST", "Asia/Kolkata, Europe/Dublin"),
        ("2024-07-01 10:00 CET", "CEST"),
    ],
)
def test_a_doubtful_time_is_refused(text, cause):
    with pytest.raises(SkydopError, match=cause):
        KARACHI.parse(text, NOW)


@pytest.mark.parametrize(
    "name",
    ["America/St_Johns", "America/Chicago", "America/Denver", "America/Anchorage", "Europe/Lisbon",
     "Europe/Athens", "Europe/Moscow", "Africa/Nairobi", "Asia/Jakarta", "Asia/Seoul",
     "Australia/Adelaide", "Australia/Sydney", "Pacific/Auckland"],
)  # fmt: skip
def test_abbreviations_agree_with_the_iana_database(name):
    for month in (1, 7):
        moment = datetime(2024, month, 15, tzinfo=ZoneInfo(name))
        if moment.tzname() != "CST":
            assert parse_zone(moment.tzname()).utcoffset(moment) == moment.utcoffset()


@pytest.mark.parametrize(
    ("text", "ending"),
    [
        ("Asia/Mumbai", "is in Asia/Kolkata."),
        ("Europe/Lisbonn", "'Europe/Lisbon'?"),
        ("XEST", "+02:00."),
        ("GMT+15", "+02:00."),
    ],
)
def test_a_hint_is_never_a_zone_that_is_only_spelt_alike(text, ending):
    with pytest.raises(SkydopError) as refusal:
        parse_zone(text)
    assert str(refusal.value).endswith(ending)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows keeps its zone in the registry")
def test_the_local_zone_has_its_summer_time(monkeypatch):
    monkeypatch.setenv("TZ", "Europe/Lisbon")
    zone = parse_zone("Local")
    assert [datetime(2024, month, 1, tzinfo=zone).tzname() for month in (1, 7)] == ["WET", "WEST"]
    monkeypatch.setenv("TZ", "Nowhere/Land")
    with pytest.raises(SkydopError, match="this machine"):
        parse_zone("local")


def test_the_zone_of_a_place():
    assert str(zone_at(Observer(-31.9, 115.9))) == "Australia/Perth"
    assert NOW.astimezone(zone_at(Observer(30, -45))).hour == 5 - 45 // 15
    assert zone_at(GEOCENTRE) is UTC


@pytest.mark.parametrize(
    ("before", "places", "kept"),
    [("", 1, False), ("", 10, True), ("sys.executable += '-gone'", 1, True)],
)
def test_the_map_of_zones_is_kept_only_if_it_must_be(tmp_path, before, places, kept):
    (tmp_path / "tzfpy.py").write_text("get_tz = lambda *_: 'UTC'")  # Must not be run.
    script = f"""import sys; {before}
from skydop_engine import Observer
from skydop_tui.notation.zones import zone_at
zones = {{zone_at(Observer(-31.9, 116 + n / 10)) for n in range({places}) for _ in range(10)}}
print(*zones, "tzfpy" in sys.modules)"""
    output = subprocess.check_output([sys.executable, "-P", "-c", script], text=True, cwd=tmp_path)
    assert output.split() == ["Australia/Perth", str(kept)]
