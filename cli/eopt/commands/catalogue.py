"""`eopt catalogue`"""

from typing import Annotated

import typer


def command(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="The entry to show. Without it, all are listed.")
    ] = None,
    catalogues: Annotated[
        list[str] | None,
        typer.Option(
            "--from",
            metavar="EDITION|FILE",
            help="An edition's year or a catalogue of your own. Repeat it, and later ones win.",
            show_default="the latest edition",
        ),
    ] = None,
) -> None:
    """List the technologies that a case can take with `like`, or show one with its sources."""
    from energyopt.case.catalogue.listing import catalogue_text

    print(catalogue_text(name, catalogues or ()))
