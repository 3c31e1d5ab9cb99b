import pytest

from skydop_engine import Curtain, SkydopError
from skydop_tui.notation.obstacles.measurements import parse_antenna_m, parse_curtain, parse_wall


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
