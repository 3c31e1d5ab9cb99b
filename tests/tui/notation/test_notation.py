from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from samples import ALMANAC_GPS_S as NOON_S
from skydop_engine import Curtain, SkydopError, gps_from_utc
from skydop_engine.geodesy.observer import GEOCENTRE, GEOCENTRE_EQUATOR, POLE
from skydop_engine.geodesy.timescales import utc_from_gps
from skydop_tui.inputs.places import find_place
from skydop_tui.notation.numbers import format_azimuth, format_dop
from skydop_tui.notation.obstacles.measurements import parse_antenna_m, parse_curtain, parse_wall
from skydop_tui.notation.times import Calendar
from skydop_tui.notation.zones import parse_zone

DMS = (47 + 28 / 60 + 51 / 3600, 19 + 3 / 60 + 23 / 3600, 0)
NOON = utc_from_gps(NOON_S)
REAL, SIMULATED = Calendar(False), Calendar(True)
BUDAPEST = Calendar(False, ZoneInfo("Europe/Budapest"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("47.48,19.06", (47.48, 19.06, 0)),
        (" (47.48, 19.06) ", (47.48, 19.06, 0)),
        ("47.48 19.06 130m", (47.48, 19.06, 130)),
        ("-33.87,151.21,50", (-33.87, 151.21, 50)),
        ("−33.87°,\u00a0−70.5°", (-33.87, -70.5, 0)),
        ("47.48N 19.06E", (47.48, 19.06, 0)),
        ("47.48n19.06e", (47.48, 19.06, 0)),
        ("33.87° S, 70.5° W, 12", (-33.87, -70.5, 12)),
        ("19.06E 47.48N", (47.48, 19.06, 0)),
        ("N47.48 E19.06", (47.48, 19.06, 0)),
        ("47,48; 19,06", (47.48, 19.06, 0)),
        ("47,48 19,06", (47.48, 19.06, 0)),
        ("47,48, 19,06", (47.48, 19.06, 0)),
        ("47,48N 19,06E", (47.48, 19.06, 0)),
        ("47,48; 19,06; 130,5", (47.48, 19.06, 130.5)),
        ("47,48", (47, 48, 0)),
        ("10,350", (10, -10, 0)),
        ("47°28'51\"N 19°03'23\"E", DMS),
        ("47° 28′ 51″ N, 19° 03′ 23″ E", DMS),
        ("47º28’51”n 19º03’23”e", DMS),
        ("47°28'51''N 19°03'23''E", DMS),
        ("47 28 51 N 19 03 23 E", DMS),
        ("N 47 28 51 E 19 03 23", DMS),
        ("47:28:51, 19:03:23", DMS),
        ("47d28m51sN 19d03m23sE", DMS),
        ("N47°28.85' W19°30'", (47 + 28.85 / 60, -19.5, 0)),
        ("-0°30', -0°15'", (-0.5, -0.25, 0)),
    ],
)
def test_places_are_read_as_people_type_them(text, expected):
    found = find_place(text).observer
    assert (found.latitude_deg, found.longitude_deg, found.height_m) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "observer"),
    [("GeoCenter", GEOCENTRE), ("geocenter-equator", GEOCENTRE_EQUATOR), ("North Pole", POLE)],
)
def test_presets_take_any_case_and_either_spelling(text, observer):
    assert find_place(text).observer == observer


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("151.21,-33.87", "latitude must be"),
        ("10,400", "longitude must be"),
        ("47,5 19", "could be decimal"),
        ("47,48,19,06", "cannot read"),
        ("47.48", "cannot read"),
        ("-47.48N 19.06E", "cannot read"),
        ("47N 19N", "one of E and W"),
        ("47°61'N 19°E", "below 60"),
        ("47.5 30 N 19 E", "only the last"),
        ("nan,nan", "no place"),
        ("budapset", "Did you mean 'budapest'"),
    ],
)
def test_a_bad_or_ambiguous_place_is_refused(text, cause):
    with pytest.raises(SkydopError, match=cause):
        find_place(text)


@pytest.mark.parametrize(
    ("text", "offset_s"),
    [
        ("2024-04-13T12:00Z", 0),
        ("2024-04-13 12:00:30.5", 30.5),
        ("2024-04-13t14:00+02:00", 0),
        ("2024-04-13 12:00 UTC", 0),
        ("20240413T120000Z", 0),
        ("2024/4/13 9:00", -3 * 3600),
        ("2024-04-13", -12 * 3600),
        ("NOW", 0),
        ("+5h", 5 * 3600),
        ("-1h 30min", -5400),
        ("14:30", 9000),
        ("tomorrow 08:00", 20 * 3600),
    ],
)
def test_real_times(text, offset_s):
    assert REAL.parse(text, NOON) == NOON_S + offset_s


@pytest.mark.parametrize(
    ("text", "time_s"),
    [("+5h", 18_000), ("T+05:00:01", 18_001), ("t-0:30", -1800), ("1,5h", 5400), ("T+0", 0)],
)
def test_simulated_times_count_from_the_basic_configuration(text, time_s):
    assert SIMULATED.parse(text, NOON) == time_s


@pytest.mark.parametrize(
    ("calendar", "text", "cause"),
    [
        (REAL, "03/04/2024", "either way round"),
        (REAL, "2024-02-30", "not a time: day .* range"),
        (REAL, "2024-04-13 12.30", "time of day"),
        (REAL, "1979-12-31", "not within"),
        (REAL, "0001-01-01T00:00+05:00", "not within"),
        (REAL, "+5", "cannot read"),
        (SIMULATED, "2024-04-13T12:00Z", "no calendar"),
        (SIMULATED, "+9999999999h", "not within"),
        (BUDAPEST, "2024-03-31 02:30", "is skipped"),
        (BUDAPEST, "2024-10-27 02:30", "comes twice"),
    ],
)
def test_a_bad_or_ambiguous_time_is_refused(calendar, text, cause):
    with pytest.raises(SkydopError, match=cause):
        calendar.parse(text, NOON)


def test_a_time_without_an_offset_is_in_the_zone_and_is_shown_with_it():
    assert BUDAPEST.parse("2024-04-13 14:00", NOON) == NOON_S
    assert BUDAPEST.format(NOON_S) == "2024-04-13 14:00:00 CEST"
    winter_s = gps_from_utc(datetime(2024, 1, 1, tzinfo=UTC))
    assert BUDAPEST.format(winter_s) == "2024-01-01 01:00:00 CET"
    assert BUDAPEST.format_exact(NOON_S + 0.25) == "2024-04-13T12:00:00.250Z"
    assert SIMULATED.format_exact(-90_061.5) == "T-25:01:01.500"


def test_zones_by_name_or_offset():
    assert parse_zone("europe/budapest").key == "Europe/Budapest"
    assert parse_zone("UTC-3:30").utcoffset(None).total_seconds() == -12_600
    with pytest.raises(SkydopError, match="no time zone"):
        parse_zone("../etc")


@pytest.mark.parametrize(
    "text", ["350,10,0,40.5", "350,10,40.5", "350°; 10°; 40,5°", "350 10 40,5"]
)
def test_curtains(text):
    assert parse_curtain(text) == Curtain(350, 10, 0, 40.5)


def test_a_comma_that_may_mark_thousands_in_a_length_is_refused():
    with pytest.raises(SkydopError, match=r"distance could be 1200 or 1\.200"):
        parse_wall("180 1,200ft 20")
    assert parse_wall("180 0,850 1,25").distance_m == 0.85
    assert parse_antenna_m("1,652") == 1.652


def test_invisible_marks_in_copied_text_are_passed_over():
    assert (
        find_place("\ufeff47.48,\u200e19.06\u202c").observer == find_place("47.48,19.06").observer
    )


def test_rounding_never_widens_a_figure():
    values = (1.005, 99.996, 999.96, 9999.6)
    assert [format_dop(value) for value in values] == ["1.00", "100.0", "1000", ">9999"]
    assert format_azimuth(359.6) == "0°"


@given(st.text("0123456789.,;:+-°'\" NSEWTZdhms/²٣", max_size=24))
def test_any_typed_text_gives_a_sound_value_or_our_own_error(text):
    def outcome(read):
        try:
            return read(text)
        except SkydopError as error:
            return str(error)

    time_s = outcome(lambda typed: BUDAPEST.parse(typed, NOON))
    assert isinstance(time_s, str) or BUDAPEST.parse(
        BUDAPEST.format_exact(time_s), NOON
    ) == pytest.approx(time_s, abs=1)
    assert outcome(find_place)
    assert outcome(parse_curtain)
