import pytest

from energyopt.papers.loading import load_paper
from energyopt.papers.studies import plan_runs
from tests.support import ROOT


@pytest.mark.parametrize("file", sorted(ROOT.glob("configs/papers/*.yaml")), ids=lambda file: file.stem)
def test_every_study_of_a_shipped_paper_loads(file):
    paper = load_paper(file)
    assert {run.study for run in plan_runs(paper, [])} == set(paper.spec.studies)
