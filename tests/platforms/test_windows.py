"""What only Windows does."""

from pathlib import Path

from groundrisk_cli.spec.files.paths import relative_to


def test_a_result_that_is_open_elsewhere_leaves_all_the_earlier_ones(command, write_mission, tmp_path):
    mission = write_mission()
    assert command("assess", mission, "--out", "out").returncode == 0
    before = {path.name: path.read_bytes() for path in (tmp_path / "out").iterdir()}
    with (tmp_path / "out/summary.csv").open():
        done = command("assess", mission, "--out", "out", "--set=population.density=100")
    assert done.returncode == 1 and "summary.csv is open in another program" in done.stderr
    assert {path.name: path.read_bytes() for path in (tmp_path / "out").iterdir()} == before


def test_a_file_on_another_drive_keeps_its_whole_path():
    assert relative_to(Path("Q:/plans/survey.plan"), Path("C:/missions")) == Path("Q:/plans/survey.plan")
