"""The entry point: it finds the commands, and turns failures into messages and exit codes."""

import os
import pkgutil
import sys
from importlib import import_module
from typing import Annotated

import typer

from energyopt.errors import EnergyoptError
from energyopt.version import __version__
from eopt import commands

INTERRUPTED = 130

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for module in pkgutil.iter_modules(commands.__path__):
    app.command(module.name)(import_module(f"{commands.__name__}.{module.name}").command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"energyopt {__version__}")
        raise typer.Exit


@app.callback()
def options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Size and dispatch multi-energy systems, with a proven gap."""


def run() -> None:
    """Run the command line."""
    # Our matrices are too small for threads inside BLAS, which would only compete with --jobs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        app()
    except EnergyoptError as error:
        print(error, file=sys.stderr)
        sys.exit(error.exit_code)
    except SystemExit as ending:
        if ending.code == INTERRUPTED:
            print("Interrupted.", file=sys.stderr, flush=True)
            os._exit(INTERRUPTED)  # An ordinary exit would wait for the solver's threads.
        raise
