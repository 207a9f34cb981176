"""The shipped district, from its case file to a choice."""

import pandas as pd
import pytest

import energyopt
from tests.benchmarks.bench_cuts import plain_loop
from tests.support import ROOT

CONFIGS = ROOT / "configs"


def test_cuts_equal_the_papers_loop_and_a_design_can_be_chosen(eopt, tmp_path):
    case = energyopt.load_case(CONFIGS / "fazlollahi.yaml", {"study.points": 3})
    assert (len(case.spec.technologies), len(case.horizon), case.warnings) == (14, 13, ())
    found = energyopt.solve(case, tmp_path / "district", jobs=1).solutions
    assert list(found["cost"]) == pytest.approx(plain_loop(case, 3)[0], rel=1e-4)

    uncertainty = tmp_path / "uncertainty.yaml"
    uncertainty.write_text(
        (CONFIGS / "fazlollahi-uncertainty.yaml").read_text().replace("draws: 100", "draws: 2")
    )
    assert eopt("sensitivity", tmp_path / "district", uncertainty, "--point", 0, "--jobs", 1).code == 0
    assert list(pd.read_csv(tmp_path / "district-sensitivity" / "regret.csv")["draws"]) == [2]
