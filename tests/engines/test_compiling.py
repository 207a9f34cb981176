"""Each test starts Python anew, on a tiny kernel in a folder of its own."""

import json
import os
import subprocess
import sys

import pytest

KERNEL = """
from energyopt.engines.common.compiling import entry_point, kernel

@kernel
def square(x):
    return x * x

@entry_point
def pythagoras(a, b):
    return square(a) + square(b)
"""
PROGRAM = """
import json, logging, time
from energyopt.engines import clock
from tiny import pythagoras

logging.basicConfig(level=logging.INFO)
began, counted = time.monotonic(), clock.now()
value = pythagoras(3, 4)
print(json.dumps([value, clock.now() - counted, time.monotonic() - began]))
"""


@pytest.fixture
def compiles(tmp_path):
    """Runs the kernel, checks its value, and tells whether compiling was announced."""
    (tmp_path / "tiny.py").write_text(KERNEL)

    def run(**settings):
        environment = {**os.environ, "NUMBA_CACHE_DIR": "", **settings}
        done = subprocess.run(
            [sys.executable, "-c", PROGRAM], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        value, counted, taken = json.loads(done.stdout)
        assert value == 25
        assert counted < taken / 2, "compiling ran the study's clock"
        return "Compiling the engine" in done.stderr

    return run


def test_it_compiles_once_and_again_when_its_cache_is_damaged(compiles, tmp_path):
    assert compiles()
    for pattern in ("*.nbc", "*.nbi"):
        next((tmp_path / "__pycache__").glob(pattern)).write_bytes(b"damaged")
        assert compiles()
    assert not compiles()


def test_a_change_to_an_inner_kernel_is_noticed(compiles, tmp_path):
    (tmp_path / "inner.py").write_text("# @kernel, first version")
    compiles()
    (tmp_path / "inner.py").write_text("# @kernel, second version")
    assert compiles()


@pytest.mark.skipif(sys.platform != "linux", reason="other systems keep the user's cache elsewhere")
def test_it_compiles_once_where_neither_the_package_nor_the_home_is_writable(compiles, tmp_path):
    """A file in the place of each folder stops even root."""
    blocked = tmp_path / "__pycache__"
    blocked.touch()
    (tmp_path / "temporary").mkdir()
    settings = {"HOME": str(blocked), "XDG_CACHE_HOME": str(blocked), "TMPDIR": str(tmp_path / "temporary")}
    assert [compiles(**settings), compiles(**settings)] == [True, False]
    assert list((tmp_path / "temporary").rglob("*.nbc"))
