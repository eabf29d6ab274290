"""The product as pip installs it, away from the checkout. Its dependencies are this environment's."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT

pytestmark = [pytest.mark.slow, pytest.mark.posix]
PIP = [sys.executable, "-m", "pip", "--quiet"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


@pytest.fixture
def source(tmp_path):
    copy = tmp_path / "source"
    for name in ("groundrisk_cli", "configs", "sample_missions"):
        shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, copy)
    return copy


def wheel(source):
    subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", source / "dist", source], check=True)
    return next((source / "dist").glob("*.whl"))


def git_url(source):
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    for step in (
        ["init"],
        ["add", "."],
        ["-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "test"],
    ):
        subprocess.run(["git", *step], cwd=source, check=True, capture_output=True)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize(("package", "cache_is_writable"), [(wheel, False), (git_url, True)])
def test_init_and_assess(source, tmp_path, package, cache_is_writable):
    site, work = tmp_path / "site", tmp_path / "work"
    subprocess.run([*PIP, "install", *OFFLINE, "--no-compile", "--target", site, package(source)], check=True)
    shutil.rmtree(source)
    work.mkdir()
    env = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"} | {"PYTHONPATH": str(site)}
    if not cache_is_writable:
        # Files in the place of the cache folders stop even root, which permissions would not.
        for module in list(site.rglob("__init__.py")):
            module.with_name("__pycache__").touch()
        env |= {"HOME": os.devnull, "XDG_CACHE_HOME": os.devnull}
    for arguments in (["init"], ["assess", "mission.yaml"]):
        done = subprocess.run([site / "bin/groundrisk", *arguments], cwd=work, env=env, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
    assert str(site / "groundrisk_cli/configs/phantom.yaml").encode() in (work / "results/mission/risk.nc").read_bytes()
    assert any(site.rglob("*.nbi")) == cache_is_writable
