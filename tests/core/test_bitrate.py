import pytest

from muloop.core.bitrate import bits_per_minute


@pytest.mark.parametrize(
    ("n_choices", "accuracy", "seconds", "expected"),
    [(2, 1.0, 60, 1.0), (2, 0.9, 6, 5.310), (6, 1.0, 2.4, 64.624), (6, 0.5, 60, 0.424)],
)
def test_known_rates(n_choices, accuracy, seconds, expected):
    assert bits_per_minute(n_choices, accuracy, seconds) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("accuracy", [0.0, 0.1, 1 / 6])
def test_nothing_is_communicated_at_or_under_chance(accuracy):
    assert bits_per_minute(6, accuracy, 2.4) == 0


def test_no_choice_or_no_time_gives_zero():
    assert bits_per_minute(1, 1.0, 2.4) == bits_per_minute(6, 1.0, 0) == 0
