import subprocess
import sys
from zoneinfo import available_timezones

import pytest

from skydop_engine import SkydopError
from skydop_tui.inputs.places import find_place
from skydop_tui.notation.places.cities import cities_starting


@pytest.mark.parametrize(
    ("text", "name", "whole_degrees"),
    [
        ("london", "London, England", (52, 0)),
        ("London, ON", "London, Ontario", (43, -81)),
        ("london ontario canada", "London, Ontario", (43, -81)),
        ("Portland, Maine, USA", "Portland, Maine", (44, -70)),
        ("Washington, D.C.", "Washington, District of Columbia", (39, -77)),
        ("Córdoba, ES", "Córdoba, Spain", (38, -5)),
        ("LODZ", "Łódź, Poland", (52, 19)),
        ("Saint Louis", "St. Louis, Missouri", (39, -90)),
        ("München", "Munich, Germany", (48, 12)),
        ("Singapore", "Singapore", (1, 104)),
    ],
)
def test_a_city_is_found_and_named(text, name, whole_degrees):
    place = find_place(text)
    assert place.name == name
    assert (
        round(place.observer.latitude_deg),
        round(place.observer.longitude_deg),
    ) == whole_degrees


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Denver, France", "no place.*Did you mean 'Denver, Colorado"),
        ("Denver airport", "no place"),
        ("Richmond, CA", "British Columbia.* or .*California"),
        ("Mexico", "Mexico City.* or .*Philippines"),
        ("Melborne", "Did you mean 'Melbourne, Victoria"),
    ],
)
def test_a_doubtful_city_is_refused(text, cause):
    with pytest.raises(SkydopError, match=cause):
        find_place(text)


@pytest.mark.parametrize("typed", ["San Jose", "springf", "sain", "Victoria", "paris, t"])
def test_every_suggestion_leads_to_its_own_city(typed):
    cities, zones = cities_starting(typed, 30), available_timezones()
    assert cities
    for city in cities:
        assert find_place(city.full_name).observer == city.observer
        assert city.zone in zones


def test_a_whole_code_is_suggested_before_a_region_that_begins_so():
    regions = [city.region for city in cities_starting("Jackson, MI", 2)]
    assert regions == ["Michigan", "Mississippi"]


def test_plain_coordinates_load_no_cities_and_no_libraries():
    script = (
        "import sys; from skydop_tui.shell.main import run; run(['sky', '--at', '1,2']);"
        "from skydop_tui.notation.places.cities import _gazetteer;"
        "assert _gazetteer.cache_info().misses == 0;"
        "print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "skydop_tui.inputs.places" in loaded
    late = {"utm", "mgrs", "maidenhead", "tomlkit", "tzfpy", "tzlocal"}
    assert not late & set(loaded)
