import contextlib
import dataclasses
import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from groundrisk_cli import InputError, assess, load_mission
from groundrisk_cli.spec import units
from groundrisk_cli.spec.distributions import Normal, Uniform
from groundrisk_cli.spec.shipped import presets

MISSION = """\
name: NO
aircraft: penguin-c
route:
  waypoints:
    - [56.0, 9.5, 400 ft]
    - [56.01, 9.5, 045]
wind: {speed: {mean: 10 kt, sd: 1}, from: 045}
population: {density: 50}
events:
  ballistic: &common {rate: 1/125, exposed: 30%}
  engine out: {<<: *common, model: glide, rate: 1e-3}
limits: {fatalities_per_hour: 1e-6}
"""


@pytest.fixture
def load(tmp_path):
    def read(text=MISSION, **overrides):
        path = tmp_path / "m.yaml"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return load_mission(path, overrides)

    return read


def test_yaml_1_1_misreads_nothing(load):
    mission = load()
    assert mission.name == "NO"
    assert [point.height for point in mission.route.waypoints] == [pytest.approx(121.92), 45]
    assert (mission.wind.direction, mission.wind.speed) == (45, Normal(10 * (1852 / 3600), 1))
    assert [(e.name, e.model, e.rate, e.exposed) for e in mission.events] == [
        ("ballistic", "ballistic", 0.008, 0.3),
        ("engine out", "glide", 0.001, 0.3),
    ]
    assert mission.limits.fatalities_per_hour == 1e-6
    assert load(MISSION.replace("NO", "18:00")).name == "18:00"
    with pytest.raises(dataclasses.FrozenInstanceError):
        mission.name = "other"


@pytest.mark.parametrize(
    ("text", "dimension", "value"),
    [
        ("72 km/h", units.SPEED, 20),
        ("35kt", units.SPEED, 18.00556),
        ("4 h", units.TIME, 14_400),
        ("200 cm²", units.AREA, 0.02),
        ("250 g", units.MASS, 0.25),
        ("1/125 per hour", units.RATE, 0.008),
        ("5 people per ha", units.DENSITY, 500),
        ("0.44 rad", units.ANGLE, 25.21014),
    ],
)
def test_units(text, dimension, value):
    assert units.parse_quantity(text, dimension) == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_mission_as_windows_saves_it(load, encoding):
    text = MISSION.replace("NO", "Tørring")
    assert load(text.replace("\n", "\r\n").encode(encoding)) == load(text)


def test_a_range_of_directions_may_run_through_north(load):
    assert load(**{"wind.from": "{min: 350, max: 20}"}).wind.direction == Uniform(-10, 20)


def test_every_mistake_is_reported_at_once_with_its_line_and_key(load, tmp_path):
    (tmp_path / "r.csv").write_text("lat,lon,height\n56,9,-5\n56.1,9,x\n")
    (tmp_path / "p.tif").write_text("")
    with pytest.raises(InputError) as caught:
        load("""\
aircraft:
  kind: fixed wing
  mass: -16
  span: 3.3
  cruise_speed: 21 kg
  ballistic: {frontal_area: .nan, drag_coefficient: {mean: 1, sd: -1}, contact_area: 200}
route: {file: r.csv}
population: {file: p.tif}
events:
  ballistic: {rat: 1/100, exposed: 30}
  glide: {rate: 1/100}
  glide: {rate: 1/200}
limit: {}
""")
    expected = [
        'm.yaml:2: aircraft.kind: "fixed wing" is not known. Did you mean "fixed_wing"?',
        "m.yaml:3: aircraft.mass: -16 kg is negative.",
        'm.yaml:5: aircraft.cruise_speed: "kg" in "21 kg" is not a unit of speed. Use one of: m/s, km/h, kt',
        'm.yaml:6: aircraft.ballistic.frontal_area: ".nan" is not a number.',
        "m.yaml:6: aircraft.ballistic.drag_coefficient.sd: -1 is negative.",
        "m.yaml:6: aircraft.ballistic.contact_area: 200 m2 is more than the span squared.",
        "m.yaml:8: population.file: p.tif is cut short, damaged,",
        'm.yaml:10: events.ballistic.rat: unknown key. Did you mean "rate"?',
        "m.yaml:10: events.ballistic.exposed: 30 is out of range. Give a value from 0 to 1.",
        "m.yaml:11: events.glide: the aircraft has no `glide` section.",
        "m.yaml:12: events.glide: repeated key (first on line 11).",
        'm.yaml:13: limit: unknown key. Did you mean "limits"?',
        "r.csv:2: height: -5 m is negative.",
        'r.csv:3: height: "x" is not a number.',
    ]
    lines = str(caught.value).replace(f"{tmp_path}/", "").splitlines()
    assert [line[: len(start)] for line, start in zip(lines, expected, strict=True)] == expected


BOMB = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(f"a{n}: &a{n} [{f'*a{n - 1}, ' * 9}]\n" for n in range(1, 12))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "holds no mission"),
        (MISSION[:-8], "m.yaml:12: not valid YAML"),
        (MISSION.replace("  waypoints", "\twaypoints"), "m.yaml:4: .*spaces, not tabs"),
        (MISSION + "---\nname: b\n", "second document"),
        ("format: 2\n" + MISSION, "format 1 only"),
        (MISSION.replace("penguin-c", "pengiun-c"), 'Did you mean "penguin-c"'),
        (MISSION.replace("ballistic:", "balistic:"), 'Did you mean "ballistic"'),
        (MISSION.replace("rate: 1/125, ", ""), "events.ballistic.rate: is missing"),
        (MISSION.replace("1/125", "1/0"), "not finite"),
        (MISSION.replace("1/125", "1e999"), "not finite"),
        (MISSION.replace("400 ft", "18:00"), "not a unit of length"),
        (MISSION.replace("{fatalities_per_hour: 1e-6}", ""), "limits: is empty"),
        (MISSION.replace("NO", '"a\\e[31m"'), "control character"),
        (MISSION.replace("NO", "!!python/name:os.system a"), "tag .* is not read"),
        (MISSION + "a: &a [*a]\n", "no finished anchor"),
        pytest.param(MISSION + BOMB, "limit of 500,000 values", id="alias-bomb"),
        pytest.param(MISSION + "a: [" + "*common, " * 201 + "]", "limit of 200 aliases", id="aliases"),
        pytest.param("a: " + "[" * 100_000, "limit of 20 levels", id="nesting"),
        pytest.param(MISSION + "#" * 4_000_000, "limit of 4 MB", id="size"),
        (MISSION + "resolution: {draws: 1e9}", "limit of 1,048,576"),
        (MISSION.replace("56.01", "57") + "resolution: {spacing: 0.01}", "resolution.spacing: .*limit of 1,000,000"),
    ],
)
def test_bad_files_are_refused(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)


def test_overrides(load):
    mission = load(
        **{
            "aircraft.mass": "20 lb",
            "wind.speed.mean": 3,
            "wind.from.sd": 5,
            "route.waypoints.2.3": 70,
            "events.ballistic.rate": 0.5,
            "limits": None,
            "name": "[a]: b",
        }
    )
    assert (mission.aircraft.mass, mission.aircraft.span) == (pytest.approx(9.0718474), 3.3)
    assert (mission.wind.speed, mission.wind.direction) == (Normal(3, 1), Normal(45, 5))
    assert mission.route.waypoints[1].height == 70
    assert [event.rate for event in mission.events] == [0.5, 0.001]
    assert (mission.limits.fatalities_per_hour, mission.name) == (None, "[a]: b")
    assert load(aircraft="talon").aircraft.mass == 3.75


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("wind.sped", 3, '--set: wind.sped: unknown key. Did you mean "speed"'),
        ("aircraft.mass", "", "has no value"),
        ("route.waypoints.3.1", 5, "Count from 1 to 2"),
        ("events.glid", None, "cannot remove"),
        ("aircraft.glide", None, "has no `glide` section"),
    ],
)
def test_bad_overrides(load, key, value, message):
    with pytest.raises(InputError, match=message):
        load(**{key: value})


def test_paths_are_relative_to_the_file_that_names_them(load, tmp_path):
    (tmp_path / "fleet").mkdir()
    (tmp_path / "fleet/own.yaml").write_text(presets()["talon"].read_text().replace("3.75", "-1"))
    with pytest.raises(InputError, match=r"fleet/own\.yaml:4: aircraft\.mass"):
        load(MISSION.replace("penguin-c", "fleet\\own.yaml"))


def test_the_resolved_mission_reads_back_to_the_same_result(load):
    first = assess(load(**{"events.ballistic.harm": "blunt"}))
    again = assess(load(json.dumps(json.loads(first.dataset.attrs["mission"]))))
    assert again.dataset.equals(first.dataset)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["penguin-c", "talon", "phantom", "flexrotor", "delivery-multirotor"])
def test_each_preset_flies_and_gives_its_sources(load, name):
    models = load(aircraft=name, **{"events.engine out": None}).aircraft.possible_failures()
    summary = assess(load(aircraft=name, events={model: {"rate": 0.001, "harm": "blunt"} for model in models})).summary
    assert summary["events_not_assessed"] == []
    assert all(event["strikes_per_hour"] > 0 for event in summary["events"].values())
    values = re.findall(r"^ *(?!name)\w+: \S.*", presets()[name].read_text(), re.MULTILINE)
    assert len(values) > 10
    assert all(re.search(r"# (assumption|la Cour-Harbo|Lum|Aerovel)", line) for line in values)


@settings(max_examples=400)
@given(st.integers(0, len(MISSION)), st.integers(0, 30), st.text("[]{}:,-&*!\"'#\n\t 0e.~ab\0é", max_size=4))
def test_a_damaged_mission_loads_or_gives_an_input_error(tmp_path_factory, start, length, junk):
    path = tmp_path_factory.getbasetemp() / "damaged.yaml"
    path.write_text(MISSION[:start] + junk + MISSION[start + length :], encoding="utf-8")
    with contextlib.suppress(InputError):
        assert load_mission(path).events
