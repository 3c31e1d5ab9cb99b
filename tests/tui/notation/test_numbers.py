import pytest

from skydop_tui.notation.numbers import format_azimuth, format_dop, format_percent


def test_rounding_never_widens_a_figure():
    values = (1.005, 99.996, 999.96, 9999.6)
    assert [format_dop(value) for value in values] == ["1.00", "100.0", "1000", ">9999"]
    assert format_azimuth(359.6) == "0°"


@pytest.mark.parametrize(
    ("share", "decimals", "words"),
    [
        (0, 0, "0 %"),
        (0.004, 0, "<1 %"),
        (0.456, 0, "46 %"),
        (0.999, 0, "99 %"),
        (1, 0, "100 %"),
        (0.00001, 2, "<0.01 %"),
        (0.99999, 2, "99.99 %"),
        (1, 2, "100 %"),
    ],
)
def test_a_percentage_reads_0_or_100_only_if_it_is(share, decimals, words):
    assert format_percent(share, decimals) == words
