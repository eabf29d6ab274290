"""`ghs-pop` against a server of the test's own, on loopback. Its tiles have cells of 10 km, to be small."""

import json
import re
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest

from groundrisk_cli import InputError
from groundrisk_cli.ground.files import download
from groundrisk_cli.ground.files.cache_folder import cached_files
from tests.route_files import zipped
from tests.support import PENGUIN, PLAIN_EVENT, line, write_raster

GRAN_CANARIA = {"waypoints": line(28.0, -15.6, 0, 1000)}


@pytest.fixture
def server(tmp_path, monkeypatch):
    """Answers each request with the next of `faults`, and then well. Mollweide's areas are 0.4% off the ellipsoid's."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            pattern = r"/tiles/GHS_POP_E2025_GLOBE_R2023A_54009_100_V1_0_R(\d+)_C(\d+)\.zip"
            row, col = map(int, re.fullmatch(pattern, self.path).groups())
            served.asked.append((row, col))
            fault = served.faults.pop(0) if served.faults else None
            if isinstance(fault, int):
                return self.send_error(fault)
            if fault == "silence":
                return time.sleep(1)
            if fault == "another tile":
                col += 1
            left = -18_041_000 + (col - 1) * 1e6
            top = 9e6 - (row - 1) * 1e6
            tif = tmp_path / f"{len(served.asked)}.tif"
            write_raster(tif, np.full((100, 100), 5000.0), "ESRI:54009", left, top, 10_000, nodata=-200)
            body = b"<html>" if fault == "a page" else zipped({"tile.tif": tif.read_bytes(), "about.pdf": "x"})
            self.send_response(200)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            if fault == "cut":
                body = body[:-50]
            elif fault == "garbled":
                body = body[:100] + bytes(20) + body[120:]
            return self.wfile.write(body)

        def log_message(self, *_):
            """Quiet."""

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as served:
        served.asked = []
        served.faults = []
        threading.Thread(target=served.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("GROUNDRISK_GHS_POP_URL", f"http://127.0.0.1:{served.server_port}/tiles/")
        monkeypatch.setenv("GROUNDRISK_CACHE_DIR", str(tmp_path / "cache"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(download, "_PAUSES", (0, 0))
        monkeypatch.setattr(download, "TIME_OUT", 0.5)
        yield served
        served.shutdown()


def test_only_the_tiles_in_reach_are_fetched_and_only_once(run, server):
    for _ in range(2):
        summary = run(route=GRAN_CANARIA, population="ghs-pop").summary
        assert summary["fatalities_per_hour"] == pytest.approx(1e-6, rel=0.01)
        assert server.asked == [(6, 17)]
    assert any("Joint Research Centre, CC BY 4.0" in credit for credit in summary["credits"])
    # The tile's middle is near; its edges are 390 to 610 km away.
    far = run(
        aircraft=PENGUIN | {"endurance": 25_000},
        route=GRAN_CANARIA,
        population="ghs-pop",
        events={"flyaway": PLAIN_EVENT},
    )
    assert 1 < len(server.asked) == len(set(server.asked)) < 6
    assert far.summary["events"]["flyaway"]["coverage"] > 0.999
    assert far.summary["fatalities_per_hour"] == pytest.approx(1e-6, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("fault", [503, "cut", "garbled", "a page", "another tile", "silence"])
def test_a_broken_download_is_tried_again_and_never_used(run, server, fault):
    server.faults = [fault] * 3
    with pytest.raises(OSError, match="could not be downloaded"):
        run(route=GRAN_CANARIA, population="ghs-pop")
    assert cached_files() == []
    server.faults = [fault] * 2
    assert run(route=GRAN_CANARIA, population="ghs-pop").summary["fatalities_per_hour"] == pytest.approx(1e-6, rel=0.01)


def test_a_tile_that_was_damaged_in_the_cache_is_fetched_again(run, server):
    run(route=GRAN_CANARIA, population="ghs-pop")
    (tile,) = cached_files()
    tile.write_bytes(tile.read_bytes()[:9000])
    assert run(route=GRAN_CANARIA, population="ghs-pop").summary["fatalities_per_hour"] == pytest.approx(1e-6, rel=0.01)


def test_a_missing_tile_is_sea_only_if_no_place_lies_in_it(run, server):
    server.faults = [404, 404]
    with pytest.raises(InputError, match=r"R6_C17.zip, yet .* lies in that tile"):
        run(route=GRAN_CANARIA, population="ghs-pop")
    for _ in range(2):
        summary = run(route={"waypoints": line(-40, -125, 0, 1000)}, population="ghs-pop").summary
        assert (summary["fatalities_per_hour"], summary["events"]["ballistic"]["coverage"]) == (0, 1)
    assert len(server.asked) == 2


def test_nothing_is_fetched_for_a_mission_with_a_mistake(run, server):
    with pytest.raises(InputError):
        run(route=GRAN_CANARIA, population="ghs-pop", limits={"fatalities_per_hour": "few"})
    assert server.asked == []


def test_data_fetches_lists_and_clears(command, write_mission, server, tmp_path):
    mission = write_mission(route=GRAN_CANARIA, population={"source": "ghs-pop"})
    assert "R6_C17" in command("data", "fetch", mission).stdout
    server.faults = [403]
    assert command("assess", mission).returncode == 0
    listed = json.loads(command("data", "list", "--json").stdout)["files"]
    assert [file["name"][-10:] for file in listed] == ["R6_C17.tif"]
    (tmp_path / "cache/ghs-pop/notes.txt").write_text("mine")
    assert command("data", "clear").returncode == 0
    assert [path.name for path in (tmp_path / "cache/ghs-pop").iterdir()] == ["notes.txt"]
    done = command("assess", mission)
    assert (done.returncode, "HTTP 403" in done.stderr) == (1, True)
