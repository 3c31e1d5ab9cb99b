"""Whether two positions are one site, and the mean of a receiver's fixes."""

import pytest

from skydop_engine import Observer
from skydop_engine.receiver.checking.standpoint import Standpoint
from skydop_engine.receiver.nearness import ground_distance_m, same_site


@pytest.mark.parametrize(
    ("a", "b", "metres"),
    [
        ((0, 179.999), (0, -179.999), 222.6),
        ((89.999, 0), (89.999, 180), 222.6),
        ((10, 20, 0), (10, 20, 4000), 0),
        ((60, 0), (60, 0.04), 2226),
    ],
)
def test_a_site_is_judged_by_distance_over_the_ground(a, b, metres):
    assert ground_distance_m(Observer(*a), Observer(*b)) == pytest.approx(metres, rel=0.01)
    assert same_site(Observer(*a), Observer(*b)) == (metres < 2000)


@pytest.mark.parametrize(
    ("spots", "mean"),
    [([(5, 179.9999), (5, -179.9999)], (5, 180)), ([(-89.9999, 10), (-89.9999, -170)], (-90, 0))],
)
def test_a_mean_position_holds_across_180_degrees_and_at_a_pole(spots, mean):
    standpoint = Standpoint()
    standpoint.add(Observer(*spot) for spot in spots * 10)
    assert ground_distance_m(standpoint.place()[0], Observer(*mean)) < 1
