import copy
import gc
import json
import os
import shutil
import subprocess
import sys
import sysconfig
from functools import partial
from pathlib import Path

import pytest
import yaml
from hypothesis import settings

from groundrisk_cli import assess, load_mission
from groundrisk_cli.engine.preparation.case import read_case, read_flight
from groundrisk_cli.features.check.compute import describe_reading
from groundrisk_cli.features.footprint.compute import footprint
from tests.support import BASE, NO_CHROMIUM, NO_DATA, ROOT, SHARED, find_chromium, trims

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=15)
settings.load_profile("seeded")
SLOW_FIXTURES = {"shared", "visit", "check_cf"}


def pytest_addoption(parser):
    parser.addoption("--skip-nothing", action="store_true", help="fail where a test would be skipped")
    parser.addoption("--renew-true-risks", action="store_true", help="run the whole brute force, and store its results")


def pytest_configure(config):
    if config.getoption("--renew-true-risks") and config.getoption("numprocesses", None):
        raise pytest.UsageError("--renew-true-risks writes one file, so leave out -n.")
    if config.getoption("--skip-nothing") and not (SHARED / "data").is_dir():
        raise pytest.UsageError(NO_DATA)
    if config.getoption("--skip-nothing") and not find_chromium():
        raise pytest.UsageError(NO_CHROMIUM)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if SLOW_FIXTURES & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)
        if item.get_closest_marker("posix") and os.name != "posix":
            item.add_marker(pytest.mark.skip(reason="it uses what only POSIX has"))


def pytest_collection_finish():
    gc.freeze()  # else each full collection looks over every library again


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--skip-nothing"):
        report.outcome = "failed"
    return report


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """No test uses the user's cache, or can reach the real address of ghs-pop."""
    os.environ["GROUNDRISK_CACHE_DIR"] = str(tmp_path_factory.mktemp("cache"))
    os.environ["GROUNDRISK_GHS_POP_URL"] = tmp_path_factory.mktemp("no-tiles").as_uri()


@pytest.fixture(scope="session")
def shared():
    """The folder of real data beside the checkout. It is read in place."""
    if not (SHARED / "data").is_dir():
        pytest.skip(NO_DATA)
    return SHARED


@pytest.fixture(scope="session")
def write_mission(tmp_path_factory):
    """Writes the base mission with these top-level keys replaced. None removes one."""

    def write(path=None, **changes):
        path = path or tmp_path_factory.mktemp("mission") / "mission.yaml"
        mission = {key: value for key, value in (copy.deepcopy(BASE) | changes).items() if value is not None}
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(yaml.safe_dump(mission, sort_keys=False, default_flow_style=None), encoding="utf-8")
        return path

    return write


@pytest.fixture(scope="session")
def run(write_mission):
    return lambda threads=None, **changes: assess(load_mission(write_mission(**changes)), threads=threads)


@pytest.fixture(scope="session")
def landed(write_mission):
    """What `footprint --json` gives for an event at the start of the flight, which by default goes north."""

    def drop(event, **changes):
        path = write_mission(events={"it": event}, **{"route": trims({"duration": 9})} | changes)
        mission, flight, terrain = read_flight(path, [], events=True)
        return footprint(mission, flight, terrain, mission.events[0], 0).summary

    return drop


@pytest.fixture(scope="session")
def with_route(write_mission, tmp_path_factory):
    """Writes a route file and a mission that flies it. Keys that are no section of a mission go to its route."""

    def write(content, name="route.txt", **changes):
        file = content if isinstance(content, Path) else tmp_path_factory.mktemp("route") / name
        if file is not content:
            file.write_bytes(content if isinstance(content, bytes) else content.encode())
        sections = {key: changes.pop(key) for key in (*BASE, "terrain", "wind", "limits") if key in changes}
        return write_mission(route={"file": str(file), **changes}, **sections)

    return write


@pytest.fixture(scope="session")
def reading(with_route):
    """What `check --json` gives for a route file."""
    return lambda *route, **changes: describe_reading(read_case(with_route(*route, **changes), []))


@pytest.fixture(scope="session")
def fly(with_route):
    return lambda *route, **changes: assess(load_mission(with_route(*route, **changes)))


@pytest.fixture(scope="session")
def executable():
    return shutil.which("groundrisk", path=sysconfig.get_path("scripts"))


@pytest.fixture(scope="session")
def check_cf():
    def check(path):
        checker = Path(sys.executable).with_name("compliance-checker")
        done = subprocess.run(
            [checker, "--test", "cf:1.11", "--criteria", "strict", path], capture_output=True, text=True
        )
        assert "All tests passed" in done.stdout and done.returncode == 0, done.stdout

    return check


@pytest.fixture(scope="session")
def warm_start(tmp_path_factory):
    streams = {name: tmp_path_factory.mktemp("streams") / name for name in ("stdout", "stderr")}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    settings = os.environ | {"PYTHONUTF8": "1", "OPENBLAS_NUM_THREADS": "1"}
    with subprocess.Popen([sys.executable, ROOT / "tests/warm_start.py"], env=settings, **pipes) as server:

        def run(arguments, cwd, env):
            call = {"arguments": arguments, "cwd": cwd, "env": env, **streams}
            print(json.dumps(call, default=str), file=server.stdin, flush=True)
            code = int(server.stdout.readline())
            return subprocess.CompletedProcess(arguments, code, *(path.read_text("utf-8") for path in streams.values()))

        yield run


@pytest.fixture
def command(tmp_path, executable, request):
    """Runs the installed command in the test's own folder. With `env` or an option, it starts from nothing."""

    def call(*arguments, env=None, **options):
        is_cold = env is not None or options or "--scheduler" in arguments or sys.platform != "linux"
        start = partial(subprocess.run, capture_output=True, encoding="utf-8", timeout=300, **options)
        done = (start if is_cold else request.getfixturevalue("warm_start"))(
            [executable, *map(str, arguments)], cwd=tmp_path, env={**os.environ, "PYTHONUTF8": "1", **(env or {})}
        )
        assert "Traceback" not in done.stderr
        return done

    return call
