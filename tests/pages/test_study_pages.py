"""The pages of the other commands, in a real browser."""

import pytest

from tests.support import COPTER, drawn

NAME = "</script><img src=x onerror=alert(1)>"
PAGES = {
    "sweep": (["--vary=population.density=0,50,900", f"--vary=name=a,{NAME}"], "sweep.html", ["numbers", "words"]),
    "map": (["--cell-size=100"], "risk_map.html", ["mean", "worst"]),
    "reroute": (
        ["--set=route.waypoints=[[56,9.5,90],[56,9.52,90],[56.01,9.5,90]]"],
        "reroute.html",
        ["routes", "trade-off"],
    ),
    "sensitivity": (
        ["--vary=events.ballistic.rate=0:1", "--vary=events.ballistic.exposed=0:1", "--samples=64"],
        "sensitivity.html",
        ["first_order", "total_order", "spread"],
    ),
}


@pytest.mark.parametrize("verb", PAGES)
def test_every_figure_is_drawn_and_names_stay_text(visit, command, write_mission, tmp_path, verb):
    flags, name, figures = PAGES[verb]
    mission = write_mission(name=NAME, limits={"fatalities_per_hour": 2e-6})
    assert command(verb, mission, *flags, "--out", ".").returncode in (0, 3)
    page = visit(tmp_path / name, 360)
    assert drawn(page) == figures and NAME in page.inner_text("body")


def test_the_report_gains_sora(visit, command, write_mission, tmp_path):
    crowd = {"name": NAME, "lat": 56.005, "lon": 9.5, "radius": 50, "people": 30}
    mission = write_mission(
        aircraft=COPTER | {"max_speed": 20},
        population={"density": 50, "zones": [crowd]},
        sora={"arc": "b"},
        limits={"sail": 4},
    )
    assert command("assess", mission, "--report", "--out", ".").returncode == 0
    page = visit(tmp_path / "report.html", 360)
    assert "SAIL IV is within the limit" in page.inner_text(".verdict") and NAME in page.inner_text("body")
    assert drawn(page).count("sora") == 2
    assert command("report", ".", "--out", "again").returncode == 0
    assert (tmp_path / "again/report.html").read_text() == (tmp_path / "report.html").read_text()
