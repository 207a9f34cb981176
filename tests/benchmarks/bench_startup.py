"""The README's four-step case, against importing the three libraries that any solve needs."""

import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks.measuring import Targets
from tests.support import EOPT, ROOT

REPEATS = 7


def seconds(command, folder):
    """CPU time and wall time. Byte code is cached, as it is after `pip install`."""
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": f"{folder}/cache"}
    began = time.perf_counter()
    process = subprocess.Popen(
        command, cwd=folder, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    return usage.ru_utime + usage.ru_stime, time.perf_counter() - began


def main():
    commands = {
        "imports": [sys.executable, "-c", "import xarray, scipy.sparse, pydantic, highspy, netCDF4"],
        "solve": [EOPT, "solve", "site.yaml", "--out", "result"],
    }
    runs = {name: [] for name in commands}
    with tempfile.TemporaryDirectory() as folder:
        case = re.search(r"```yaml\n(.*?)```", (ROOT / "README.md").read_text(), re.S)[1]
        Path(folder, "site.yaml").write_text(case)
        for _ in range(REPEATS):
            for name, command in commands.items():
                runs[name].append(seconds(command, folder))
    least = {name: [min(times) for times in zip(*each, strict=True)] for name, each in runs.items()}
    for name, (cpu, wall) in least.items():
        print(f"{name}: {cpu:.2f} s of CPU, {wall:.2f} s in all")
    targets = Targets()
    targets.check("CPU time of the solve / the imports", least["solve"][0] / least["imports"][0], 1.25)
    return targets.missed


if __name__ == "__main__":
    sys.exit(main())
