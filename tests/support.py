"""What tests share: the command line, the shared folder, and solving a case given as a dict."""

import subprocess
import sys
from pathlib import Path

import pytest

import energyopt

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
EOPT = Path(sys.executable).with_name("eopt")

needs_shared = pytest.mark.skipif(not (SHARED / "cases").is_dir(), reason="the benchmark data is not here")


def solve(case, **overrides):
    """Solve a dict or a file on one core. A double underscore in a keyword stands for a dot."""
    changes = {key.replace("__", "."): value for key, value in overrides.items()}
    return energyopt.solve(energyopt.load_case(case, changes), jobs=1)


def best(case, **overrides):
    """The first row of the front."""
    return solve(case, **overrides).pareto.iloc[0]


def run_eopt(*arguments, **options):
    """Run the real command, in a process of its own."""
    return subprocess.run(
        [EOPT, *map(str, arguments)], capture_output=True, text=True, timeout=300, **options
    )
