"""Arrays as NetCDF files.

On Windows, the NetCDF library cannot open a path whose folders have letters outside ASCII. There Python reads and
writes the bytes, and the library works in memory.
"""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import netCDF4
    import xarray as xr

_ORDER = "variable_order"
"""A file that was made in memory lists its variables by name, so this attribute keeps their order."""
_GIVEN_UNITS = "units_as_given"
_IN_MEMORY = "memory.nc"


def write_netcdf(dataset: "xr.Dataset", file: Path) -> None:
    """Write a dataset. It fails with `OSError`, like any other file."""
    import netCDF4
    import xarray as xr

    dataset = dataset.drop_encoding()
    for variable in dataset.variables.values():
        # xarray would take any unit with this word for a time, and fail to open the file.
        if "since" in (units := str(variable.attrs.get("units"))):
            variable.attrs = variable.attrs | {"units": units.replace("since", "Since"), _GIVEN_UNITS: units}
    try:
        if _library_can_open(file):
            dataset.to_netcdf(file, engine="netcdf4")
        else:
            store = xr.backends.NetCDF4DataStore(image := netCDF4.Dataset(_IN_MEMORY, "w", memory=1))
            dataset.assign_attrs({_ORDER: json.dumps(list(dataset.variables))}).dump_to_store(store)
            file.write_bytes(image.close())
    except RuntimeError as error:  # This is how the NetCDF library reports a full disk.
        raise OSError(f"{error}, as when the disk is full") from error


def read_netcdf(file: Path) -> "xr.Dataset":
    """Load a file into memory. Only a variable with a calendar is a time, whatever the units of the others say."""
    import xarray as xr

    with _opened(file) as source:
        raw = xr.open_dataset(xr.backends.NetCDF4DataStore(source), decode_cf=False).load()
    units = {
        name: variable.attrs.pop(_GIVEN_UNITS, variable.attrs.pop("units"))
        for name, variable in raw.variables.items()
        if "units" in variable.attrs and "calendar" not in variable.attrs
    }
    dataset = xr.decode_cf(raw, decode_timedelta=False).load()
    for name, text in units.items():
        dataset.variables[name].attrs["units"] = text
    return dataset[json.loads(dataset.attrs.pop(_ORDER))] if _ORDER in dataset.attrs else dataset


def read_attribute(file: Path, name: str) -> str:
    """One of a file's own attributes."""
    with _opened(file) as source:
        return str(source.getncattr(name))


def _opened(file: Path) -> "netCDF4.Dataset":
    import netCDF4

    if _library_can_open(file):
        return netCDF4.Dataset(file)
    return netCDF4.Dataset(_IN_MEMORY, memory=file.read_bytes())


def _library_can_open(file: Path) -> bool:
    return sys.platform != "win32" or str(file.resolve()).isascii()
