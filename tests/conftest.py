import gc
import os
import sys
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# The libraries keep a million objects alive, which every full collection would walk through again.
gc.set_threshold(50_000, 20, 100)
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def eopt(monkeypatch, capsys):
    """Run the command line in this process, and give its `code`, `out` and `err`."""
    from eopt.main import run

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["eopt", *map(str, arguments)])
        with pytest.raises(SystemExit) as ending:
            run()
        printed = capsys.readouterr()
        return SimpleNamespace(code=ending.value.code or 0, out=printed.out, err=printed.err)

    return call
