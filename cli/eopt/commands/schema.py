"""`eopt schema`"""

import json
from typing import Annotated

import typer


def command(
    markdown: Annotated[bool, typer.Option("--markdown", help="Print the case reference instead.")] = False,
) -> None:
    """Print the JSON Schema of a case file, for editors."""
    from energyopt.case.schema import documentation as reference

    print(reference.markdown().rstrip() if markdown else json.dumps(reference.json_schema(), indent=2))
