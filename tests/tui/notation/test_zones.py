import sys
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from skydop_engine import Observer, SkydopError
from skydop_engine.geodesy.observer import GEOCENTRE
from skydop_tui.notation.zones import parse_zone, zone_at

NOW = datetime(2024, 3, 1, 5, tzinfo=UTC)


def test_zones_by_name_or_offset():
    assert parse_zone("europe/budapest").key == "Europe/Budapest"
    assert parse_zone("UTC-3:30").utcoffset(None).total_seconds() == -12_600
    with pytest.raises(SkydopError, match="no time zone"):
        parse_zone("../etc")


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
