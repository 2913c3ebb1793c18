import pytest

from panoplace.core.camera_names import marker_labels


@pytest.mark.parametrize(
    "labels",
    [
        {"Pano 01": "1", "Pano 03": "3", "Pano 120": "120"},  # the second was deleted
        {"Pano 02": "2", "Pano 02.001": "2.1", "Pano 02.002": "2.2"},  # duplicates
        {"Pano 01.001": "1", "Pano 02.001": "2"},  # another scene has the plain names
        {"Kitchen 2": "K2", "Hall": "H", "Living Room": "LR", "Bedroom 2a": "B2a"},
        {"Bathroom": "Ba", "Bedroom 1": "Be1", "Bedroom 2": "Be2"},
        {"Kitchen": "K", "Kitchen.001": "K.1"},
        {"Level 2 Kitchen 1": "K1", "Upper Hall": "UH"},
        {"cam_007": "C7", "12": "12", "0": "0", "台所 3": "台3", "?": "", "a\nb": "AB"},
    ],
)
def test_a_marker_shows_its_own_name_cut_short(labels):
    assert marker_labels(list(labels)) == list(labels.values())
