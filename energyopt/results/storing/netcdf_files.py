"""Arrays as NetCDF files."""

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import xarray as xr


def write_netcdf(dataset: "xr.Dataset", file: Path) -> None:
    """Write a dataset. It fails with `OSError`, like any other file."""
    try:
        dataset.drop_encoding().to_netcdf(file, engine="netcdf4")
    except RuntimeError as error:  # This is how the NetCDF library reports a full disk.
        raise OSError(f"{error}, as when the disk is full") from error
