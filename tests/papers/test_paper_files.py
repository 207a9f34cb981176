import pytest

from energyopt.papers.loading import load_paper
from energyopt.papers.page import SCORE_HEADER, image_name
from energyopt.papers.studies import plan_runs
from tests.support import ROOT

PAGES = ROOT / "docs/papers"
each_paper = pytest.mark.parametrize(
    "file", sorted(ROOT.glob("configs/papers/*.yaml")), ids=lambda file: file.stem
)


def words(text):
    return " ".join(text.split())


@each_paper
def test_every_study_of_a_shipped_paper_loads(file):
    paper = load_paper(file)
    assert {run.study for run in plan_runs(paper, [])} == set(paper.spec.studies)


@each_paper
def test_its_page_has_the_files_claims_reasons_and_figures(file):
    paper = load_paper(file)
    spec, page = paper.spec, words((PAGES / f"{paper.name}.md").read_text(encoding="utf-8"))
    texts = [
        spec.summary,
        *(each.reason for each in spec.tables.values()),
        *(each.note for each in spec.inputs),
    ]
    texts += [text for each in spec.findings for text in (each.claim, each.note)]
    assert [text for text in texts if words(text) not in page] == []
    assert all((PAGES / image_name(paper, name)).exists() for name in spec.figures)


@each_paper
def test_the_overview_has_its_pages_score(file):
    header, _, score = (PAGES / f"{file.stem}.md").read_text(encoding="utf-8").splitlines()[2:5]
    overview = (PAGES / "README.md").read_text(encoding="utf-8")
    assert header == f"| {' | '.join(SCORE_HEADER)} |"
    assert header in overview
    assert f"]({file.stem}.md) {score}" in overview
