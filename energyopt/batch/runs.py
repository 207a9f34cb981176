"""From a sweep file to its runs."""

import itertools
import json
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from energyopt.batch.schema import Sweep
from energyopt.case.identity import digest
from energyopt.case.schema.studies.distributions import draw
from energyopt.case.text.document import Document, Fault, KeyPath
from energyopt.case.text.yaml_reader import read_document, validate

MAX_RUNS = 100_000
"""Each run is a folder, and at a second each these take more than a day."""

Label = str | int | float


@dataclass(frozen=True, slots=True)
class Setting:
    """A value for a dotted key of the case."""

    key: str
    value: Any
    written_at: KeyPath


@dataclass(frozen=True, slots=True)
class Choice:
    """One position along one axis of a sweep."""

    label: Label
    settings: tuple[Setting, ...] = ()


@dataclass(frozen=True, slots=True)
class Run:
    """One combination of a sweep's choices."""

    name: str
    """Safe as a file name. It depends only on the labels, so it lasts while the sweep grows."""
    case: Path
    labels: dict[str, Label]
    """Its columns in the tables."""
    settings: tuple[Setting, ...]

    @property
    def description(self) -> str:
        return ", ".join(f"{key}={label}" for key, label in self.labels.items() if label != "")


@dataclass(frozen=True)
class Plan:
    """A sweep's runs, in the order of nested loops over its axes."""

    document: Document
    axes: dict[str, list[Label]]
    sampled: dict[str, list[Label]]
    """The value of each sampled key along the axis `sample`."""
    runs: list[Run]


def read_plan(file: Path) -> Plan:
    """Read a sweep file and list its runs. No case is read yet."""
    document = read_document(file)
    sweep = validate(document, Sweep)
    document.refuse([*_too_many(sweep), *_repeats(sweep), *_overruled(sweep)])
    samples = sweep.samples
    drawn = draw(samples.keys, samples.count, samples.seed, samples.method != "random") if samples else {}
    axes = _axes(sweep, drawn)
    runs = [
        _run(dict(zip(axes, choices, strict=True)), sweep, file.parent)
        for choices in itertools.product(*axes.values())
    ]
    labels = {name: [choice.label for choice in choices] for name, choices in axes.items()}
    return Plan(document, labels, {key: list(map(_label, values)) for key, values in drawn.items()}, runs)


def _axes(sweep: Sweep, drawn: dict[str, list[Any]]) -> dict[str, list[Choice]]:
    axes = {"case": [Choice(path) for path in sweep.case]} if len(sweep.case) > 1 else {}
    if sweep.variants:
        axes["variant"] = [
            Choice(name, tuple(Setting(key, value, ("variants", name, key)) for key, value in values.items()))
            for name, values in sweep.variants.items()
        ]
    for key, values in sweep.grid.items():
        axes[key] = [Choice(_label(value), (Setting(key, value, ("grid", key)),)) for value in values]
    if sweep.samples:
        axes["sample"] = [
            Choice(number, tuple(Setting(key, drawn[key][number], ("samples", "keys", key)) for key in drawn))
            for number in range(sweep.samples.count)
        ]
    return axes


def _run(choices: dict[str, Choice], sweep: Sweep, folder: Path) -> Run:
    chosen = {axis: choice.label for axis, choice in choices.items()}
    drawn = {each.key: _label(each.value) for each in choices.get("sample", Choice("")).settings}
    case = folder / str(chosen.get("case", sweep.case[0]))
    words = re.sub(r"[^a-z0-9_]+", "-", str(chosen.get("variant", case.stem)).lower())[:40].strip("-")
    settings = [setting for choice in choices.values() for setting in choice.settings]
    # A whole block is replaced first, so that it cannot undo a value that is set inside it.
    settings.sort(key=lambda setting: setting.key.count("."))
    name = f"{words or 'run'}-{digest(chosen)[:12]}"
    return Run(name, case, {"variant": "", **chosen, **drawn}, tuple(settings))


def _label(value: Any) -> Label:
    """Numbers and text stay as they are. Anything else becomes text that `--set` would accept."""
    return value if type(value) in (str, int, float) else json.dumps(value, ensure_ascii=False)


def _too_many(sweep: Sweep) -> Iterator[Fault]:
    lengths = [len(sweep.case), len(sweep.variants) or 1, *map(len, sweep.grid.values())]
    count = math.prod(lengths) * (sweep.samples.count if sweep.samples else 1)
    if count > MAX_RUNS:
        about = f"{count:,}" if count < 10**15 else f"over 1e{int(math.log10(count))}"
        yield (), f"the sweep has {about} runs, and the limit is {MAX_RUNS:,}. Use `samples`, or fewer values"


def _repeats(sweep: Sweep) -> Iterator[Fault]:
    lists: dict[KeyPath, list[Any]] = {("grid", key): values for key, values in sweep.grid.items()}
    for path, values in {("case",): sweep.case, **lists}.items():
        seen: set[Label] = set()
        for label in map(_label, values):
            if label in seen or str(label) in seen:
                yield path, f"lists {label} twice"
            seen |= {label, str(label)}


def _overruled(sweep: Sweep) -> Iterator[Fault]:
    """A key that is set twice would leave a run with a value other than the one in its row."""
    swept: dict[str, KeyPath] = {key: ("grid", key) for key in sweep.grid}
    for key in sweep.samples.keys if sweep.samples else ():
        if key in swept:
            yield ("samples", "keys", key), "is also a key of the grid"
        swept[key] = ("samples", "keys", key)
    for name, values in sweep.variants.items():
        for key in values.keys() & swept.keys():
            yield ("variants", name, key), f"is also set by `{swept[key][0]}`. Keep one of the two"
    for key in swept.keys() & {"case", "variant", "sample"}:
        yield swept[key], "is not a key of a case"
