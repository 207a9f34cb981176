"""Arguments that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

CaseFile = Annotated[Path, typer.Argument(metavar="CASE", help="The case, as a YAML file.")]
BundleFolder = Annotated[Path, typer.Argument(metavar="BUNDLE", help="A folder that `eopt solve` wrote.")]
Overrides = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Replace a dotted key by a YAML value; null removes it."),
]
Jobs = Annotated[int | None, typer.Option(min=1, help="How many cores to use.", show_default="all")]
Quiet = Annotated[bool, typer.Option("--quiet", "-q", help="Print only warnings and errors.")]
Json = Annotated[bool, typer.Option("--json", help="Print the outcome as JSON.")]
Year = Annotated[
    int | None, typer.Option(help="In a pathway, a year of the stage to take.", show_default="the first")
]
