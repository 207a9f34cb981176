"""A case's model as an LP or MPS file, for another solver."""

import re
from collections.abc import Mapping
from pathlib import Path

import highspy

from energyopt.case.derived.stages import stages_of
from energyopt.case.resolved import Case
from energyopt.engines.common.programs import whole_program
from energyopt.errors import InputError
from energyopt.files import atomic_file
from energyopt.methods.reference import with_reference
from energyopt.methods.runner import Runner
from energyopt.model.problem import DESIGN, Labels


def export_model(case: Case, file: Path, reached: Mapping[str, float] | None = None) -> None:
    """Write the problem of the first objective, negated if more is better, within the study's bounds.

    With `reached`, every other objective must be at least as good as its value there.
    """
    if required := case.spec.required_outages:
        raise InputError(
            f"A model file cannot hold outages.{required[0]}, whose rows are found only while solving. "
            "Export a case with required: false."
        )
    runner, study = Runner(case), stages_of(case)[0].spec.study
    if "cost_reduction" in (*study.objectives, *study.bounds):
        runner = with_reference(runner)
    first, *others = runner.study.objectives
    query = runner.query(first, {name: runner.signs[name] * reached[name] for name in others if reached})
    problem = runner.compiled.problem
    highs = whole_program(problem, query).load()
    model = highs.getLp()
    model.col_names_ = _names("x", problem.columns)
    bounds = [f"bound{number}_{_plain(name)}" for number, name in enumerate(query.bounds)]
    model.row_names_ = [*_names("c", problem.rows), *bounds]
    highs.passModel(model)
    with atomic_file(file) as draft:
        draft.touch()  # HiGHS does not say why it cannot write.
        if highs.writeModel(str(draft)) == highspy.HighsStatus.kError or not _is_whole(draft):
            raise OSError("HiGHS did not finish it, as happens on a full disk")


def _names(prefix: str, labels: Labels) -> list[str]:
    """Such as `x12_chp.output_t3`. The number keeps them apart, whatever the components are called."""
    families = [_plain(name) for name in labels.families]
    return [
        f"{prefix}{number}_{families[family]}" + ("" if step == DESIGN else f"_t{step}")
        for number, (family, step) in enumerate(
            zip(labels.family.tolist(), labels.step.tolist(), strict=True)
        )
    ]


def _plain(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9_.]", "_", name)[:100]


def _is_whole(file: Path) -> bool:
    with file.open("rb") as handle:
        handle.seek(max(0, file.stat().st_size - 16))
        return handle.read().rstrip().endswith((b"end", b"ENDATA"))
