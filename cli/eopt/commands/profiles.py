"""`eopt profiles`."""

from pathlib import Path
from typing import Annotated

import typer

from eopt.arguments import Overrides, Quiet


def command(
    recipe: Annotated[Path, typer.Argument(metavar="RECIPE", help="The recipe, as a YAML file.")],
    out: Annotated[
        Path | None, typer.Option(help="The CSV file to write.", show_default="hourly.csv beside the recipe")
    ] = None,
    overrides: Overrides = None,
    quiet: Quiet = False,
) -> None:
    """Generate hourly weather and demands from monthly means, totals and schedules."""
    from energyopt.case.text.overrides import apply
    from energyopt.case.text.yaml_reader import read_document, validate
    from energyopt.profiles.synthesis.recipe import Recipe
    from energyopt.profiles.synthesis.table import generate, write_table

    table = generate(validate(apply(read_document(recipe), overrides), Recipe))
    target = out or recipe.with_name("hourly.csv")
    write_table(table, target)
    if not quiet:
        print(table.agg(["mean", "min", "max"]).T.round(1))
        print(f"Wrote {len(table)} hours to {target}.")
