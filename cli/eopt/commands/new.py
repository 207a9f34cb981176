"""`eopt new`"""

import shlex
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class Example(StrEnum):
    SCHOOL = "school"
    COMMERCIAL = "commercial"
    DISTRICT = "district"
    PATHWAY = "pathway"
    NANTES = "nantes"
    UTAH = "utah"
    BADEN = "baden"
    FAZLOLLAHI = "fazlollahi"


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to write into.")],
    example: Annotated[
        Example,
        typer.Option(
            help="A school, a commercial site on a tariff, a district, a hotel's pathway, or a paper's case."
        ),
    ] = Example.SCHOOL,
) -> None:
    """Write a small, commented case with its data."""
    from energyopt.presentation.examples import write_example

    files = write_example(folder, example)
    case, out = (shlex.quote(str(folder / name)) for name in ("case.yaml", "out"))
    print(f"Wrote {', '.join(map(str, files))}. Next:\n  eopt solve {case} --out {out}\n  eopt report {out}")
