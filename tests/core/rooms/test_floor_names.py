import pytest

from panoplace.core.rooms.floor_names import room_name_in


@pytest.mark.parametrize(
    "name, room",
    [
        ("Kitchen_Floor.001", "Kitchen"),
        ("floor.MasterBedroom", "Master Bedroom"),
        ("SM_Floor_Bedroom_02", "Bedroom 2"),
        ("01 wc floor tiles", "WC"),
        ("Küche Boden", "Küche"),
        ("Anna's Room", "Anna's Room"),
        ("Ground Floor", None),
        ("Oak Floor", None),
        ("Floor Lamp", None),
        ("Floor_01", None),
        ("Room Floor", None),
        ("Kitchen Rug", None),
        ("Bath Floor", "Bath"),
        ("Shower", None),
        ("", None),
    ],
)
def test_floor_objects_name_rooms(name, room):
    assert room_name_in(name) == room
