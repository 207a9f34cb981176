"""The report: one HTML file that works offline. Python gathers the data, and `assets` draws it."""

from pathlib import Path

from energyopt.errors import InputError


def write_report(folder: Path, file: Path | None = None) -> Path:
    """Write the report of a bundle or a sweep, by default as `report.html` in its folder."""
    from energyopt.presentation.report.bundle_page import bundle_page
    from energyopt.presentation.report.page import write_page
    from energyopt.presentation.report.sweep_page import sweep_page

    file = file or folder / "report.html"
    if file.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{file}: a report's name must end in .html.")
    is_sweep = (folder / "sweep.nc").exists() and not (folder / "result.nc").exists()
    write_page(sweep_page(folder) if is_sweep else bundle_page(folder), file)
    return file
