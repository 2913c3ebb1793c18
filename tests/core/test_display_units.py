import pytest

from panoplace.core.display_units import DisplayUnits


@pytest.mark.parametrize(
    ("unit", "metres", "text"),
    [
        ("m", 1.234, "1.23 m"),
        ("cm", 1.234, "123 cm"),
        ("mm", 1.234, "1234 mm"),
        ("ft", 1.5, "4' 11\""),
        ("ft", 0.3047, "1' 0\""),
        ("ft", -0.311, "-1' 0¼\""),
        ("ft", 0.0127, '½"'),
        ("ft", 0.002, '0.08"'),
        ("ft", 0, '0"'),
        ("ft", 1000.005, "3,280' 10\""),
        ("in", 1.5, '59"'),
    ],
)
def test_lengths(unit, metres, text):
    assert DisplayUnits(unit).length(metres) == text


@pytest.mark.parametrize(
    ("unit", "before", "after"),
    [
        ("ft", "3.05 of 6.10 m seen, 0.00 m missed", '10\' 0" of 20\' 0¼" seen, 0" missed'),
        (
            "ft",
            "Left out 1,000.0 m² at (3.05, -0.61).",
            "Left out 10,764 ft² at (10' 0\", -2' 0\").",
        ),
        ("ft", '"Shelf 2 m" is 61 cm off level', '"Shelf 2 m" is 2\' 0" off level'),
        ("ft", "3 of 7 cameras, 12 more, 5 missed; --gap 1.2", None),
        ("cm", "4.10 × 3.00 m, 12.3 m², 5 mm", "410 cm × 300 cm, 12.3 m², 0.5 cm"),
        ("m", "4.10 × 3.00 m at (1.00, 2.00), 5 mm", None),
    ],
)
def test_figures_in_a_message_are_restated_and_nothing_else(unit, before, after):
    units = DisplayUnits(unit)
    assert units.restated(before) == (after or before)
    assert units.restated(units.restated(before)) == (after or before)
