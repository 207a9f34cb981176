"""From a paper's file to its page."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from energyopt.api import available_cores
from energyopt.files import atomic_file
from energyopt.methods.progress import Progress
from energyopt.papers.evidence import Evidence
from energyopt.papers.figures import write_figure
from energyopt.papers.loading import load_paper
from energyopt.papers.page import image_name, long_table, markdown
from energyopt.papers.studies import finish, plan_runs
from energyopt.papers.verdicts import Verdict, blamed, judge, read_cells
from energyopt.results.storing.csv_files import write_csv
from energyopt.results.storing.folder import check_writable


@dataclass(frozen=True)
class Reproduction:
    page: Path
    verdicts: list[Verdict]
    warnings: list[str]


def reproduce(
    file: Path, folder: Path, overrides: Sequence[str], jobs: int | None, progress: Progress
) -> Reproduction:
    """Run a paper's studies, and write its page, its table and its figures.

    An override whose key starts with `studies.` changes the paper's file. Any other changes every case.
    """
    own = [text for text in overrides if text.strip().startswith("studies.")]
    paper = load_paper(file, own)
    runs = plan_runs(paper, [text for text in overrides if text not in own])
    check_writable(folder)
    finished = {run: finish(run, folder / "studies", jobs, progress) for run in runs}
    evidence = Evidence(finished, paper.spec.hypervolume)
    cells, verdicts = list(read_cells(paper, evidence)), list(judge(paper, evidence))
    for name, figure in paper.spec.figures.items():
        with blamed(paper, "figures", name):
            write_figure(figure, paper, evidence, cells, folder / image_name(paper, name))
    with atomic_file(folder / f"{paper.name}.csv") as draft:
        write_csv(long_table(cells), draft)
    page = folder / f"{paper.name}.md"
    with atomic_file(page) as draft:
        draft.write_text(markdown(paper, cells, verdicts, _origin(file, overrides, jobs)), encoding="utf-8")
    warnings = [
        f"Study {run}: it is not proven within its gap, or lacks a point."
        for run, each in finished.items()
        if each.results is None or not each.results.complete
    ]
    return Reproduction(page, verdicts, warnings)


def _origin(file: Path, overrides: Sequence[str], jobs: int | None) -> str:
    words = ["eopt", "reproduce", file.as_posix(), *(word for text in overrides for word in ("--set", text))]
    cores = jobs or available_cores()
    return (
        f"`{shlex.join(words)}` wrote this page. A difference is ours less the paper's, in percent of the paper's. "
        f"The studies ran on {cores} core{'s' * (cores > 1)}."
    )
