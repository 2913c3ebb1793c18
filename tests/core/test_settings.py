import math
from dataclasses import asdict

import pytest

from panoplace.core.errors import InputError
from panoplace.core.settings import make_settings


def test_explicit_values_win_over_the_preset():
    settings = make_settings(preset="documentation", max_angle=None, clearance=0.2)
    assert (settings.max_range, settings.max_angle, settings.clearance) == (5.04, None, 0.2)


def test_the_field_of_view_sets_the_minimum_range():
    assert make_settings().min_range == 0
    assert make_settings(fov=90).min_range == pytest.approx(1.5)
    assert make_settings(fov=90, camera_height=1.0).min_range == pytest.approx(1.7)
    assert make_settings(fov=90, min_range=2).min_range == 2
    assert make_settings(blind_above=45).min_range == pytest.approx(1.2)
    assert make_settings(blind_below=45).min_range == pytest.approx(1.5)


def test_sharpness_sets_the_range():
    settings = make_settings(camera="theta-x", sharpness=250)
    assert settings.max_range == pytest.approx(11008 / (2 * math.pi * 250))
    assert make_settings(camera="theta-x", sharpness=250, max_range=3).max_range == 3


def test_values_in_force_can_be_given_again():
    settings = make_settings(camera="theta-z1", sharpness=300, fov=120)
    assert make_settings(**asdict(settings)) == settings


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"camera_height": 3}, "not below the ceiling"),
        ({"min_range": 6}, "lower the minimum"),
        ({"fov": 20}, "widen the field of view"),
        ({"clearance": math.nan}, "Clearance is nan"),
        ({"clearance": None}, "Clearance is None"),
        ({"budget": 2.5}, "whole number"),
        ({"budget": 2, "coverage": 90}, "Keep one"),
        ({"preset": "fast"}, "tour, documentation"),
        ({"range": 2}, "no setting named"),
    ],
)
def test_bad_values_name_the_cause(values, words):
    with pytest.raises(InputError, match=words):
        make_settings(**values)
