"""`eopt sweep`"""

import json
import signal
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from energyopt.errors import PARTLY_DONE
from eopt.arguments import Jobs, Json, Quiet
from eopt.printing import print_warnings

if TYPE_CHECKING:
    from energyopt.batch.records import Record
    from energyopt.batch.runs import Run


def command(
    sweep: Annotated[Path, typer.Argument(metavar="SWEEP", help="The sweep, as a YAML file.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The sweep's folder.", show_default="out/<sweep file's name>"),
    ] = None,
    jobs: Jobs = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Solve on the dask cluster of this scheduler.")
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Validate and list the runs only.")] = False,
    quiet: Quiet = False,
    as_json: Json = False,
) -> None:
    """Solve a case for many values. Running it again does only what is missing, failed or changed."""
    from energyopt.batch.sweep import preview_sweep, run_sweep

    def tell(run: "Run", record: "Record", left: int) -> None:
        if record.status != "done" or not quiet:
            reason = record.reason.partition("\n")[0]
            line = f"{run.name} ({run.description or run.case.name}): {record.status}, {left} left. {reason}"
            print(line.strip(), file=sys.stderr)

    folder = out or Path("out", sweep.stem)
    with _orderly_termination():
        state = preview_sweep(sweep, folder) if dry_run else run_sweep(sweep, folder, jobs, scheduler, tell)
    print_warnings(state.warnings)
    counts = Counter(row["status"] for row in state.rows)
    complete = set(counts) == {"done"}
    if as_json:
        outcome = {"folder": str(folder), "complete": complete, "kept": state.kept}
        print(json.dumps(outcome | {"warnings": state.warnings, "runs": state.rows}))
    elif not quiet:
        for row in state.rows if dry_run else ():
            run, status, *labels, _, _ = row.items()
            print(run[1], status[1], *(f"{key}={label}" for key, label in labels if label != ""), sep="  ")
        tally = ", ".join(f"{count} {status}" for status, count in counts.items())
        ending = "Nothing was solved." if dry_run else f"{state.kept} were done before. See {folder}."
        print(f"{len(state.rows)} runs: {tally}. {ending}")
    if not (complete or dry_run):
        raise typer.Exit(PARTLY_DONE)


@contextmanager
def _orderly_termination() -> Iterator[None]:
    """On SIGTERM, unwind as on Ctrl-C: stop the workers, and bring the tables up to date."""
    before = signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
