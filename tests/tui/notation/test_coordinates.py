import pytest

from skydop_engine import SkydopError
from skydop_engine.geodesy.observer import GEOCENTRE, GEOCENTRE_EQUATOR, POLE
from skydop_tui.inputs.places import find_place

DMS = (47 + 28 / 60 + 51 / 3600, 19 + 3 / 60 + 23 / 3600, 0)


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


def test_invisible_marks_in_copied_text_are_passed_over():
    assert (
        find_place("\ufeff47.48,\u200e19.06\u202c").observer == find_place("47.48,19.06").observer
    )
