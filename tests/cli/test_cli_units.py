import json
import re

from PIL import Image


def test_imperial_changes_what_people_read_and_no_file_of_data(panoplace, folder):
    line = "plan square.geojson -o p.json --svg s.svg --csv c.csv"
    metric, table = panoplace(line), (folder / "c.csv").read_bytes()
    imperial = panoplace(f"{line} --display-units imperial")
    assert "16.00 of 16.00 m of wall seen" in metric.out
    assert "52' 6\" of 52' 6\" of wall seen" in imperial.out
    sheet = " ".join(re.findall(r">([^<]+)</text>", (folder / "s.svg").read_text("utf-8")))
    assert "lens 4' 11\" above the floor" in sheet
    assert sheet.endswith("0 5 ft")
    for text in (imperial.out, imperial.err, sheet):
        assert not re.search(r"\d (m|m²|cm)\b|\d\.\d\d wall", text)
    assert {**imperial.plan, "timings": 0} == {**metric.plan, "timings": 0}
    assert (folder / "c.csv").read_bytes() == table


def test_refusals_and_batches_follow_too(panoplace):
    refused = panoplace(
        "plan square.geojson -o p.json --camera-height 3.048 --display-units imperial"
    )
    assert "The camera height (10' 0\")" in refused.err
    batch = panoplace("plan square.geojson hall.geojson -o out --display-units imperial")
    assert "Missed ft" in batch.out


def test_the_tour_is_told_its_units(panoplace, folder):
    panoplace("plan square.geojson -o p.json")
    (folder / "in").mkdir()
    Image.new("RGB", (64, 32), "tan").save(folder / "in" / "1.jpg")
    for flag, units in (("", "metric"), ("--display-units imperial", "imperial")):
        assert panoplace(f"tour p.json --images in -o tour {flag}").status == 0
        page = (folder / "tour" / "index.html").read_text("utf-8")
        assert json.loads(re.search('application/json">(.*?)</script>', page)[1])["units"] == units
