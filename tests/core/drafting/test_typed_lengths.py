import pytest

from panoplace.core.drafting.lengths import round_step, typed_length

FOOT, INCH = 0.3048, 0.0254


@pytest.mark.parametrize(
    ("text", "metres"),
    [
        ("3.2 m", 3.2),
        ("3,2m", 3.2),
        ("320CM", 3.2),
        ("3m20", 3.2),
        ("3m 20cm", 3.2),
        (".5m", 0.5),
        ("900mm", 0.9),
        ("10'", 10 * FOOT),
        ("10'6", 10.5 * FOOT),
        ("10'-6\"", 10.5 * FOOT),
        ("10' 6''", 10.5 * FOOT),
        ("10 ft 6 1/2 in", 10 * FOOT + 6.5 * INCH),
        ("2 feet 3 inches", 27 * INCH),
        ('3/4"', 0.75 * INCH),
    ],
)
def test_a_length_with_a_unit_is_the_same_in_any_scene(text, metres):
    assert typed_length(text, 1.0) == typed_length(text, FOOT) == pytest.approx(metres)


def test_a_bare_number_is_in_the_unit_of_the_scene():
    assert typed_length("250", 0.01) == pytest.approx(2.5)
    assert typed_length("10 1/2", FOOT) == pytest.approx(10.5 * FOOT)


@pytest.mark.parametrize(
    "text", ["", "0", "0m", "-3", "m", "3 4", "1.2.3", "3kg", "1/0", "6in 2ft", "2cm 5", "1e9", "."]
)
def test_other_text_is_no_length(text):
    assert typed_length(text, 1.0) is None


def test_round_lengths_follow_the_zoom_and_the_units():
    assert [round_step(most, False) for most in (1e-5, 0.03, 0.12, 9)] == [0.001, 0.01, 0.1, 1]
    assert round_step(0.12, True) == 3 * INCH
