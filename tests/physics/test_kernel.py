"""The kernels' cache, when it fails and when Numba's internals change."""

import importlib.util
import sys

import numba
import numpy as np
import pytest

from groundrisk_cli.physics import kernel_shortcut
from groundrisk_cli.physics.kernel import on_first_compile

SOURCE = """
from groundrisk_cli.physics.kernel import kernel

@kernel
def add_one(values):
    values[0] += 1
    if values[0] > 9:
        raise ValueError("too many")
"""


@pytest.fixture
def compiles(tmp_path, monkeypatch):
    """Loads the kernel afresh and calls it once. Gives whether it had to be compiled."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "adding.py").write_text(SOURCE)

    def call(values=None):
        spec = importlib.util.spec_from_file_location("adding", tmp_path / "adding.py")
        module = importlib.util.module_from_spec(spec)
        monkeypatch.setitem(sys.modules, "adding", module)
        spec.loader.exec_module(module)
        if values is None:
            values = np.zeros(1)
        heard = []
        with on_first_compile(lambda: heard.append(True)):
            module.add_one(values)
        assert values[0] == 1
        return bool(heard)

    return call


def test_the_tested_numba_takes_the_shortcut():
    major, minor, *_ = numba.__version__.split(".")
    assert (int(major), int(minor)) <= kernel_shortcut.NEWEST_TESTED


@pytest.mark.parametrize("newest_tested", [kernel_shortcut.NEWEST_TESTED, (0, 1)], ids=["tested", "untested"])
@pytest.mark.parametrize("files", ["*.nbi", "*.nbc"])
def test_a_damaged_cache_costs_one_compile_on_any_release(compiles, tmp_path, monkeypatch, newest_tested, files):
    monkeypatch.setattr(kernel_shortcut, "NEWEST_TESTED", newest_tested)
    assert [compiles(), compiles()] == [True, False]
    (path,) = (tmp_path / "cache").rglob(files)
    path.write_bytes(path.read_bytes()[:40])
    assert [compiles(), compiles()] == [True, False]


def test_a_cache_that_cannot_be_written_is_done_without(compiles, tmp_path):
    compiles()
    (path,) = (tmp_path / "cache").rglob("*.nbc")
    path.unlink()
    path.mkdir()
    assert [compiles(), compiles()] == [True, True]


def test_when_an_internal_name_is_gone_the_cache_still_serves(compiles, monkeypatch):
    compiles()
    monkeypatch.setattr("numba.core.runtime.rtsys", None)
    assert not compiles()
    monkeypatch.delattr("numba.core.runtime.rtsys")
    assert not compiles()


def test_a_kernel_that_raises_is_not_run_again(compiles):
    values = np.array([9.0])
    with pytest.raises(ValueError, match="too many"):
        compiles(values)
    assert values[0] == 10
