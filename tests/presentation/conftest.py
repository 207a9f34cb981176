import pytest

import energyopt
from tests.presentation.support import CASE, LOAD, write_load


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """A folder with the small case, and its bundle in `out`."""
    folder = tmp_path_factory.mktemp("site")
    (folder / "case.yaml").write_text(CASE)
    write_load(folder / "load.csv", LOAD)
    energyopt.solve(folder / "case.yaml", folder / "out", jobs=1)
    return folder
