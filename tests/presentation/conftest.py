import pytest

import energyopt
from tests.presentation.support import CASE, LOAD, write_load
from tests.support import ROOT
from tests.test_docs import blocks


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """A folder with the small case, and its bundle in `out`."""
    folder = tmp_path_factory.mktemp("site")
    (folder / "case.yaml").write_text(CASE)
    write_load(folder / "load.csv", LOAD)
    energyopt.solve(folder / "case.yaml", folder / "out", jobs=1)
    return folder


@pytest.fixture(scope="session")
def village(tmp_path_factory):
    """A folder with the worked example of docs/districts.md, and its bundle in `village`."""
    folder = tmp_path_factory.mktemp("village")
    (folder / "village.yaml").write_text(blocks(ROOT / "docs/districts.md", "yaml")[0])
    energyopt.solve(folder / "village.yaml", folder / "village", jobs=1)
    return folder
