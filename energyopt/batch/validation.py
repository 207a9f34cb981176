"""Loading the case of each run, with faults that point into the sweep file."""

from os.path import commonprefix

from energyopt.batch.runs import Plan, Run
from energyopt.case.identity import identity_of
from energyopt.case.loading import load_case
from energyopt.case.resolved import Case
from energyopt.case.text.overrides import OVERRIDE
from energyopt.errors import InputError

_MOST_BAD_RUNS = 50
"""By then the faults repeat, and the user should not wait for the rest."""


def load_run(plan: Plan, run: Run) -> Case:
    """The case of a run, with its values set."""
    try:
        return load_case(run.case, {setting.key: setting.value for setting in run.settings})
    except InputError as error:
        raise InputError("\n".join(_placed(line, plan, run) for line in str(error).splitlines())) from None


def validate_runs(plan: Plan) -> tuple[dict[str, str], list[str]]:
    """The identity of each run by its name, and the cases' warnings. All faults are raised together."""
    identities: dict[str, str] = {}
    warnings: dict[str, None] = {}
    faults: dict[str, Run] = {}
    for number, run in enumerate(plan.runs):
        if number - len(identities) == _MOST_BAD_RUNS:
            break
        try:
            case = load_run(plan, run)
        except InputError as error:
            for line in str(error).splitlines():
                faults.setdefault(line, run)
        else:
            identities[run.name] = identity_of(case)
            warnings |= {_placed(line, plan, run): None for line in case.warnings}
    if faults:
        lines = [f"{line} (Run: {run.description})" if run.settings else line for line, run in faults.items()]
        raise InputError("\n".join([*lines, "No run was started."]))
    return identities, list(warnings)


def _placed(line: str, plan: Plan, run: Run) -> str:
    """A message that blames `--set`, with the sweep file's line in its place."""
    fault = line.removeprefix(f"{OVERRIDE}: ")
    if fault == line or not run.settings:
        return line
    nearest = max(run.settings, key=lambda setting: len(commonprefix([setting.key, fault])))  # noqa: RUF071
    return f"{plan.document.place(nearest.written_at)}: {fault}"
