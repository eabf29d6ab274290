"""Whatever a route file holds, the outcome is a flight or an input error."""

import contextlib
import io
import json
import math
import re
import zipfile

import openpyxl
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from groundrisk_cli import InputError
from groundrisk_cli.engine.preparation.case import read_case
from tests import route_files as write
from tests.flight.test_one_path_in_every_format import END, FORMATS, HOME, ITEMS, PATH, TURN
from tests.route_files import item
from tests.support import COPTER, PENGUIN

BUSY = [*ITEMS[:2], item(178, params=(1, 9)), item(18, END, 30, (2, 0, 40)), item(31, TURN, 50, (1, 60))]
BUSY += [item(177, params=(2, 1)), item(19, END, 30, [20]), item(20)]
SHORT_LOG = write.logged(PATH, [15, 50, 40, 20], step=5)
SAMPLES = {name: sample for name, sample in FORMATS.items() if len(sample[0]) < 5000} | {
    "busy wpl": (write.wpl(BUSY, (*HOME, 10)), {}),
    "short log": (write.airdata(SHORT_LOG), {}),
    "short gpx track": (write.gpx_track(SHORT_LOG), {"height_reference": "agl"}),
    "short kml track": (write.gx_track(SHORT_LOG), {}),
}
JUNK = [
    "",
    "0",
    "-1",
    "1e999",
    "1e300",
    "1e-300",
    "nan",
    "null",
    "[]",
    "{}",
    '"',
    "true",
    "<",
    ",",
    "\n",
    "17",
    "20",
    "21",
]
TOKEN = re.compile(rb"-?[0-9.]+|[A-Za-z]+|[^ ]")


def damaged(content, draw):
    """An archive is damaged inside, or as it is."""
    if content.startswith(b"PK") and draw(st.integers(0, 3)):
        archive = zipfile.ZipFile(io.BytesIO(content))
        victim = draw(st.sampled_from(archive.namelist()))
        return write.zipped(
            {name: archive.read(name) for name in archive.namelist()} | {victim: damaged(archive.read(victim), draw)}
        )
    random = draw(st.randoms(use_true_random=True))
    for _ in range(random.randint(1, 3)):
        tokens = list(TOKEN.finditer(content))
        numbers = [token for token in tokens if token[0][-1:].isdigit()]
        if not tokens:
            break
        start, end = random.choice(numbers if numbers and random.random() < 0.6 else tokens).span()
        junk = random.choice([*map(str.encode, JUNK), random.randbytes(2)])
        content = content[:start] + junk + content[end if random.random() < 0.9 else random.choice([end + 40, 10**9]) :]
    return content


def flies_or_is_refused(with_route, content, route, aircraft):
    with contextlib.suppress(InputError):
        flight = read_case(with_route(content, aircraft=aircraft, **route), []).flight
        assert 0 < flight.duration < math.inf
        assert math.isfinite(flight.distance)
        assert (flight.segments.height >= 0).all()


@pytest.mark.slow
@pytest.mark.parametrize("name", SAMPLES)
@settings(max_examples=40)
@given(data=st.data(), aircraft=st.sampled_from([COPTER, PENGUIN]))
def test_damaged_samples(with_route, name, data, aircraft):
    content, route = SAMPLES[name]
    content = content if isinstance(content, bytes) else content.encode()
    flies_or_is_refused(with_route, damaged(content, data.draw), route, aircraft)


@settings(max_examples=150)
@given(data=st.data())
def test_damaged_real_files(with_route, shared, data):
    file = data.draw(st.sampled_from(sorted((shared / "data/routes").iterdir())))
    flies_or_is_refused(with_route, damaged(file.read_bytes(), data.draw), {"height": 50, "select": 1}, COPTER)


def workbook():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in [("lat", "lon", "height"), *PATH]:
        book.active.append(row)
    book.save(content)
    return content.getvalue()


@settings(max_examples=60)
@given(data=st.data())
def test_damaged_workbooks(with_route, data):
    flies_or_is_refused(with_route, damaged(workbook(), data.draw), {}, COPTER)


commands = st.builds(
    item,
    st.sampled_from([16, 17, 18, 19, 20, 21, 22, 31, 93, 177, 178, 179]),
    st.sampled_from([(0, 0), HOME, TURN, END]),
    st.sampled_from([0, 30, 60]),
    st.lists(st.sampled_from([-1, 0, 1, 2, 3]), min_size=3, max_size=3),
)


@pytest.mark.slow
@settings(max_examples=300)
@given(
    st.lists(commands, max_size=6),
    st.sampled_from([None, (*HOME, 0)]),
    st.sampled_from(["multirotor", "fixed_wing", "vtol"]),
)
@example([item(177, params=(2, -1)), item(16, HOME), item(16, height=30)], None, "multirotor")
def test_commands_in_any_order(with_route, items, home, kind):
    flies_or_is_refused(with_route, write.wpl(items, home), {}, COPTER | {"kind": kind})


LAUGHS = '<?xml version="1.0"?>\n<!DOCTYPE kml [\n<!ENTITY a "ha"><!ENTITY b "&a;&a;">]><kml>&b;</kml>'
OUTSIDE = '<!DOCTYPE gpx [<!ENTITY a SYSTEM "other.txt">]><gpx>&a;</gpx>'


def laughing_workbook():
    archive = zipfile.ZipFile(io.BytesIO(workbook()))
    return write.zipped({name: archive.read(name) for name in archive.namelist()} | {"xl/styles.xml": LAUGHS})


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: LAUGHS, "route.txt:3: declares an XML entity"),
        (lambda: OUTSIDE, "declares an XML entity"),
        (lambda: write.zipped({"doc.kml": LAUGHS}), r"route.txt \[doc.kml\]:3: declares an XML entity"),
        (laughing_workbook, "declares an XML entity"),
        (lambda: write.zipped({"doc.kml": bytes(101_000_000)}), "unpacks to 101 MB, over the limit of 100 MB"),
        (lambda: "<kml>" * 200, "nested deeper than the limit"),
        (lambda: '{"a":' * 100_000, "nested too deeply"),
        (lambda: "time,lat,lon,height\n" + "1,2,3,4\n" * 1_000_200, "limit of 1,000,000 rows"),
        (lambda: write.kml([(1, 2, 3)] * 1_000_001), "limit of 1,000,000 points"),
        (lambda: write.wpl([ITEMS[1]] * 100_002), "limit of 100,000 waypoints"),
        (lambda: write.kml(PATH)[:-30], "route.txt:1: is not whole XML"),
        (lambda: json.dumps(json.loads(FORMATS["plan"][0]), indent=1)[:200], r"route.txt:\d+: is not whole JSON"),
        (lambda: FORMATS["wpl 110"][0][:-20], "route.txt:6: has . values, not 12"),
        (lambda: FORMATS["wpml"][0][:-30], "archive that is cut short"),
        (
            lambda: FORMATS["plan"][0].replace('"command": 21', '"command": "land"'),
            "mission.items.4.command: is not a number",
        ),
        (lambda: '{"name": "my package"}', "is no route file"),
        (lambda: "<html><body>Not found</body></html>", "is no route file"),
        (lambda: write.zipped({"photo.jpg": "x"}), "is no route file"),
        (lambda: '{"type": "Polygon", "coordinates": [[[1, 2], [3, 4], [1, 2]]]}', "Polygons and fences are no route"),
    ],
)
def test_what_is_too_large_cut_short_or_foreign_is_refused(reading, make, message):
    with pytest.raises(InputError, match=message):
        reading(make(), aircraft=COPTER)
