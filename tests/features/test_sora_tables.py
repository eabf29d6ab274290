"""Expected values are typed from the official tables and examples, in their own layout."""

import casex
import pytest

from groundrisk_cli.features.sora import tables
from groundrisk_cli.features.sora.classes import SoraOperation
from groundrisk_cli.features.sora.critical_area import critical_area

COLUMNS = [(1, 25), (3, 35), (8, 75), (20, 120), (40, 200)]
CLASSES = {
    (0, 4.999): [2, 3, 4, 5, 6],
    (5, 49.99): [3, 4, 5, 6, 7],
    (50, 499.9): [4, 5, 6, 7, 8],
    (500, 4999): [5, 6, 7, 8, 9],
    (5000, 49_999): [6, 7, 8, 9, 10],
    (50_000, 1e6): [7, 8, None, None, None],
}
# By aircraft: for the fullest surroundings of each official column, the levels of SAIL I-II, III, IV, V and VI.
ANY, HUGE, BIG, SMALL = 1e6, 400_001, 400_000, 39_999
CONTAINMENT = {
    (1, 24, True): {(ANY, HUGE): "HMLLL", (ANY, BIG): "MLLLL", (49_999, SMALL): "LLLLL"},
    (3, 34, True): {(ANY, HUGE): "XXMLL", (ANY, BIG): "HMLLL", (49_999, SMALL): "MLLLL", (4999, SMALL): "LLLLL"},
    (3, 34, False): {(ANY, HUGE): "XXMLL", (49_999, BIG): "HMLLL", (4999, SMALL): "MLLLL", (499, SMALL): "LLLLL"},
    (8, 74, False): {
        (ANY, HUGE): "XXXML",
        (49_999, BIG): "XXMLL",
        (4999, SMALL): "HMLLL",
        (499, SMALL): "MLLLL",
        (49, SMALL): "LLLLL",
    },
    (20, 119, False): {
        (ANY, HUGE): "XXXXM",
        (49_999, BIG): "XXXML",
        (4999, SMALL): "XXMLL",
        (499, SMALL): "HMLLL",
        (49, SMALL): "MLLLL",
    },
    (40, 199, False): {
        (ANY, HUGE): "XXXXX",
        (49_999, BIG): "XXXXM",
        (4999, SMALL): "XXXML",
        (499, SMALL): "XXMLL",
        (49, SMALL): "HMLLL",
    },
}


def test_every_class_at_both_edges_of_its_band():
    for edges, expected in CLASSES.items():
        for density in edges:
            assert [
                tables.intrinsic_class(tables.density_row(density), tables.aircraft_column(*c)) for c in COLUMNS
            ] == expected
    assert [tables.intrinsic_class(tables.CONTROLLED, column) for column in range(5)] == [1, 1, 2, 3, 3]
    for column, (size, speed) in enumerate(COLUMNS):
        assert (
            tables.aircraft_column(size + 0.01, 1)
            == tables.aircraft_column(0.1, speed + 0.01)
            == [1, 2, 3, 4, None][column]
        )


def test_every_sail():
    rows = [[1, 2, 4, 6], [1, 2, 4, 6], [2, 2, 4, 6], [3, 3, 4, 6], [4, 4, 4, 6], [5, 5, 5, 6], [6] * 4, [None] * 4]
    assert [[tables.sail_number(final, arc) for arc in "abcd"] for final in range(1, 9)] == rows


def level(aircraft, density, assembly, sail):
    found = tables.containment_level(tables.containment_table(*aircraft), density, assembly, sail)
    return found[0].upper().replace("O", "X")


@pytest.mark.parametrize("aircraft", CONTAINMENT)
def test_every_containment(aircraft):
    columns = list(CONTAINMENT[aircraft].items())
    for rank, ((density, assembly), expected) in enumerate(columns):
        assert "".join(level(aircraft, density, assembly, sail) for sail in range(1, 7)) == expected[0] + expected
        if density < ANY:  # one more person a km2 leaves the column
            assert "".join(level(aircraft, density + 1, assembly, sail) for sail in range(2, 7)) == columns[rank - 1][1]
    assert "".join(level(aircraft, 0, 40_000, sail) for sail in range(2, 7)) == columns[1][1]


def test_other_edges():
    assert [tables.containment_table(1, speed, True).number for speed in (24.9, 25, 35)] == [8, 9, 11]
    assert tables.containment_table(1, 20, False).number == 10 and level((40, 200, False), 0, 0, 6) == "X"
    tops = (152.4, 152.5, 304.8, 762, 1524, 3048, 6096, 18_288)
    assert [tables.window_side(top) for top in tops] == [200, 400, 400, 1000, 2000, 4000, 5000, 10_000]
    assert [tables.adjacent_distance(speed) for speed in (10, 30, 200)] == [5000, 5400, 35_000]


def test_mitigations_and_their_floor():
    def final(row, column, is_light=False, over_assembly=False, **claimed):
        return SoraOperation(row, column, is_light, over_assembly, claimed, "a").final

    levels = [
        ("m1a", "low"),
        ("m1a", "medium"),
        ("m1b", "medium"),
        ("m1b", "high"),
        ("m1c", "low"),
        ("m2", "medium"),
        ("m2", "high"),
    ]
    assert [8 - final(4, 2, **{key: level}) for key, level in levels] == [1, 2, 1, 2, 1, 1, 2]
    assert final(0, 3, m1a="medium", m2="high") == 3
    assert (final(5, 0, True), final(5, 0, True, True), final(5, 1, True)) == (1, 7, 1)


@pytest.mark.parametrize(
    ("size", "mass", "speed", "area", "column"),
    [
        (1, 3, 25, 6.12, 1),
        (3, 50, 35, 60.94, 2),
        (8, 400, 75, 606.81, 3),
        (20, 5000, 120, 6101.2, 4),
        (40, 1e4, 200, 32_687.1, 5),
    ],
)
def test_critical_areas(size, mass, speed, area, column):
    found = critical_area(size, mass, speed, None)
    assert (found["area_m2"], found["column"]) == (pytest.approx(area, abs=0.01), column)
    if size > 1:
        aircraft = casex.AircraftSpecs(casex.AircraftType.FIXED_WING, size, mass)
        aircraft.friction_coefficient, aircraft.coefficient_of_restitution = 0.75, 0.65
        peer = casex.CriticalAreaModels(0.3, 1.8).critical_area(aircraft, speed, 35, 0, 290, False)[3]
        assert found["area_m2"] == pytest.approx(peer * (0.6 if size <= 8 else 1), rel=2e-3)


def test_the_high_impact_angle_model():
    steep, shallow = critical_area(3, 50, 20, 100), critical_area(3, 50, 20, 10)
    assert (steep["impact_angle"], steep["area_m2"]) == (pytest.approx(73.3, abs=0.05), pytest.approx(31.17, abs=0.01))
    assert shallow["model"] == "jarus" and critical_area(0.4, 1, 10, 100)["area_m2"] == pytest.approx(
        2.3 * 0.7854, rel=1e-4
    )
