"""A folder to start from: a starter case, or one of the papers' cases."""

import re
from pathlib import Path

import pandas as pd

from energyopt.case.text.yaml_reader import read_spec
from energyopt.errors import InputError
from energyopt.files import atomic_file

_STARTERS = Path(__file__).with_name("starter")
_DATA_PATH = re.compile(r"\.\./(data/[\w.-]+)/")


def write_example(folder: Path, example: str) -> list[Path]:
    """Write `case.yaml` and its data. No file is replaced."""
    files = _starter(_STARTERS / example) if (_STARTERS / example).is_dir() else _paper_case(example)
    try:
        taken = [name for name in files if (folder / name).exists()]
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror}.") from error
    if taken:
        raise InputError(f"{folder / taken[-1]} exists already. Choose another folder.")
    for name, content in files.items():
        with atomic_file(folder / name) as draft:
            draft.write_bytes(content)
    return [folder / name for name in files]


def _starter(source: Path) -> dict[str, bytes]:
    """The meter file is written as many utilities save theirs, with semicolons and decimal commas."""
    from energyopt.profiles.synthesis.recipe import Load, Recipe
    from energyopt.profiles.synthesis.table import generate

    recipe = read_spec(source / "recipe.yaml", Recipe)
    table, loads = (
        generate(recipe).round(1),
        [name for name, each in recipe.columns.items() if isinstance(each, Load)],
    )
    meter = pd.DataFrame({f"{name.title()} (kWh)": table.pop(name) for name in loads})
    readings = meter.to_csv(sep=";", decimal=",", date_format="%d.%m.%Y %H:%M", index_label="Time")
    return {
        "meter.csv": readings.encode(),
        "weather.csv": table.to_csv(date_format="%Y-%m-%d %H:%M", index_label="time").encode(),
        "case.yaml": (source / "case.yaml").read_bytes(),
    }


def _paper_case(name: str) -> dict[str, bytes]:
    """A wheel has `configs` and `data` inside the package, and a checkout has them beside it."""
    package = Path(__file__).parent.parent
    root = package / "examples" if (package / "examples").is_dir() else package.parent
    text = (root / "configs" / f"{name}.yaml").read_text(encoding="utf-8")
    data = [file for folder in _DATA_PATH.findall(text) for file in sorted((root / folder).glob("*.*"))]
    files = {file.relative_to(root).as_posix(): file.read_bytes() for file in data}
    return files | {"case.yaml": _DATA_PATH.sub(r"\1/", text).encode()}
