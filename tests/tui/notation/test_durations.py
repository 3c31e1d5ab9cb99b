import pytest

from skydop_tui.notation.durations import Precision, format_duration


@pytest.mark.parametrize("precision", Precision)
@pytest.mark.parametrize(
    ("duration_s", "words"),
    [(0, "0 min"), (45, "45 s"), (60, "1 min"), (90, "90 s"), (-90, "90 s"), (1800, "30 min")],
)
def test_short_and_round_durations_read_the_same_everywhere(duration_s, words, precision):
    assert format_duration(duration_s, precision) == words


@pytest.mark.parametrize(
    ("duration_s", "rough", "minutes", "seconds"),
    [
        (170, "3 min", "2 min", "2 min 50 s"),
        (2 * 3600 + 5 * 60 + 7, "2 h", "2 h 05 min", "2 h 05 min 7 s"),
        (3600 - 1e-7, "60 min", "1 h", "1 h"),
        (3 * 86_400, "3 days", "72 h", "72 h"),
    ],
)
def test_a_longer_duration_is_told_as_precisely_as_asked(duration_s, rough, minutes, seconds):
    assert [format_duration(duration_s, one) for one in Precision] == [rough, minutes, seconds]
