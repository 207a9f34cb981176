"""The entry point: it finds the commands, and turns failures into messages and exit codes."""

import os
import pkgutil
import sys
from importlib import import_module
from typing import Annotated

import typer

from energyopt.errors import EnergyoptError
from energyopt.version import __version__
from eopt import commands, process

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
    context: typer.Context,
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Size and dispatch multi-energy systems, with a proven gap."""
    if context.invoked_subcommand != "sweep" and "xarray" not in sys.modules:
        # xarray loads dask if it finds it, which takes longer than a small solve. Only a cluster needs it.
        context.with_resource(process.hidden("dask", "distributed"))


def run() -> None:
    """Run the command line."""
    process.keep_libraries_to_one_thread()
    process.tolerate_any_console()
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
