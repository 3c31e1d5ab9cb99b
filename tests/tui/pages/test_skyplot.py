"""Where things lie in the SVG skyplot, read from its markup without a browser.

The plot is laid out like a map. SVG has x to the right and y downwards, so north is at negative y
and east at positive x. The rim has a radius of 1,000, and the radius falls evenly to the zenith.
"""

import math
import re
from xml.etree import ElementTree

import numpy as np
import pytest

from driving import command
from samples import ALMANAC_TIME
from skydop_engine.masks.mask import Mask
from skydop_engine.orbits.satellite import Satellite, System
from skydop_engine.sky.paths import PathStretch
from skydop_tui.pages.drawing.markup import document
from skydop_tui.pages.drawing.skyplot import skyplot


def plot_in(page):
    (markup,) = re.findall(r'<svg class="polar".*?</svg>', page, re.DOTALL)
    plot = ElementTree.fromstring(markup)
    # Coordinates mean what they say only if nothing moves or flips the picture.
    assert plot.get("viewBox") == "-1150 -1150 2300 2300"
    assert not re.search(r"(?<!text-)transform|scale ?:|rotate ?:", page)
    return plot


def planned_plot(*flags):
    return plot_in(command("plan", "--hours", 1, *flags, "--format", "html").out)


def of_class(plot, name):
    return [element for element in plot.iter() if name in element.get("class", "").split()]


def position(element):
    prefix = "c" if element.tag == "circle" else ""
    return float(element.get(f"{prefix}x")), float(element.get(f"{prefix}y"))


def corners(data):
    """The points of path data that is one move and then relative lines."""
    assert re.fullmatch(r"M[-0-9 ]+l[-0-9 ]+z?", data)
    steps = np.array(re.findall("-?[0-9]+", data), dtype=float).reshape(-1, 2)
    return steps.cumsum(axis=0)


def direction_deg(x, y):
    """The azimuth and the elevation that a point of the plot stands for."""
    return math.degrees(math.atan2(x, -y)) % 360, 90 - 90 * math.hypot(x, y) / 1000


@pytest.mark.parametrize("flags", [[], ["--mask=-10"], ["--at", "geocentre"]])
def test_north_is_up_and_east_is_to_the_right(flags):
    letters = {text.text: position(text) for text in of_class(planned_plot(*flags), "compass")}
    assert letters == {"N": (0, -1085), "E": (1085, 0), "S": (0, 1085), "W": (-1085, 0)}


def test_each_azimuth_label_lies_at_its_azimuth():
    labels = [text for text in planned_plot().findall("text") if "class" not in text.attrib]
    assert [text.text for text in labels] == [f"{n}°" for n in range(0, 360, 30) if n % 90]
    for text in labels:
        azimuth_deg, _ = direction_deg(*position(text))
        assert azimuth_deg == pytest.approx(int(text.text.rstrip("°")), abs=0.1)


def test_a_track_passes_through_its_directions_and_ends_in_its_dot():
    """The radii are 1,000, 500 and 200; sin 30° is 0.5, and cos 30° is 0.866."""
    azimuths_deg, elevations_deg = np.array([30.0, 120.0, 210.0]), np.array([0.0, 45.0, 72.0])
    satellite = Satellite("G05", System.GPS)
    track = PathStretch(satellite, azimuths_deg, elevations_deg, hidden=False, last=True)
    plot = plot_in(document("", skyplot("", Mask(0), numbered=[], tracks=[], marked=[track])))

    (line,) = of_class(plot, "track")
    assert corners(line.get("d")).tolist() == [[500, -866], [433, 250], [-100, 173]]
    (dot,) = of_class(plot, "dot")
    assert position(dot) == (-100, 173)


def test_a_plans_dots_are_where_the_sky_command_has_the_satellites(almanac_file):
    """The best stretch is the whole hour, so the bold tracks end an hour after the start."""
    orbits = "--orbits", almanac_file
    plot = planned_plot(*orbits, "--time", ALMANAC_TIME, "--max-pdop", 100, "--min-minutes", 60)
    sky = command("sky", *orbits, "--time", "2024-04-13T13:00Z", "--format", "json").json

    used = [each for each in sky["satellites"] if each["status"] == "used"]
    expected = sorted((each["azimuth_deg"], each["elevation_deg"]) for each in used)
    drawn = sorted(direction_deg(*position(dot)) for dot in of_class(plot, "dot"))
    assert len(expected) >= 4
    assert np.array(drawn) == pytest.approx(np.array(expected), abs=0.5)


def test_a_curtain_and_its_number_lie_between_its_azimuths():
    plot = planned_plot("--curtain", "30,60,45")
    (curtain,) = of_class(plot, "obstacle")
    outline = corners(curtain.get("d")).tolist()
    for corner in ([500, -866], [866, -500], [250, -433], [433, -250]):  # At radii 1,000 and 500.
        assert corner in outline
    assert all(x > 0 > y for x, y in outline)

    (badge,) = of_class(plot, "badge")
    azimuth_deg, elevation_deg = direction_deg(*position(badge.find("circle")))
    assert 30 < azimuth_deg < 60
    assert 0 < elevation_deg < 45


def test_a_wall_is_highest_at_its_bearing():
    """It is 10 m above the antenna and 10 m off, so its top is atan(cos(azimuth − 240°))."""
    (wall,) = of_class(planned_plot("--wall", "240,10,12"), "edge")
    top = wall.get("d").partition("z")[0]
    directions = [direction_deg(x, y) for x, y in corners(top)]

    assert max(elevation_deg for _, elevation_deg in directions) == pytest.approx(45, abs=0.3)
    for azimuth_deg, elevation_deg in directions:
        slope = max(math.cos(math.radians(azimuth_deg - 240)), 0)
        assert elevation_deg == pytest.approx(math.degrees(math.atan(slope)), abs=0.3)
