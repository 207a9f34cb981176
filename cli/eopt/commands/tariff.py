"""`eopt tariff`"""

from pathlib import Path
from typing import Annotated

import typer

from eopt.printing import print_warnings


def command(
    file: Annotated[
        Path, typer.Argument(metavar="FILE.json", help="A record of the OpenEI Utility Rate Database.")
    ],
    label: Annotated[
        str | None, typer.Option(help="The record's label, where the file holds several.")
    ] = None,
    approximate: Annotated[
        bool, typer.Option("--approximate", help="Print the nearest keys where a charge cannot be stated.")
    ] = False,
) -> None:
    """Print a published tariff as the keys of an import, and name what they cannot state."""
    from energyopt.case.tariffs.openei import read_tariff

    tariff = read_tariff(file, label, approximate)
    print(tariff.as_yaml(), end="")
    print_warnings(tariff.notes)
