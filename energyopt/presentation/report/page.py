"""Filling a template, with every script, style and number inside the one file."""

import json
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from energyopt.files import atomic_file
from energyopt.presentation.colours import INK, MUTED, PALETTE, RULE

_ASSETS = Path(__file__).with_name("assets")


@dataclass(frozen=True)
class Page:
    """Users' text is escaped by the template in `text`, and by the scripts in `data`."""

    template: str
    scripts: tuple[str, ...]
    text: dict[str, Any]
    data: dict[str, Any]


def write_page(page: Page, file: Path) -> None:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_ASSETS), autoescape=True, undefined=jinja2.StrictUndefined
    )
    templates.policies["json.dumps_kwargs"] = {"allow_nan": False, "separators": (",", ":")}
    sources = [files("plotly") / "package_data" / "plotly.min.js"]
    sources += [_ASSETS / name for name in ("common.js", *page.scripts)]
    html = templates.get_template(page.template).render(
        page.text,
        data=page.data | {"theme": {"ink": INK, "muted": MUTED, "rule": RULE, "palette": PALETTE}},
        scripts=[source.read_text(encoding="utf-8") for source in sources],
    )
    with atomic_file(file) as draft:
        draft.write_text(html, encoding="utf-8")


def rows_of(table: pd.DataFrame) -> list[dict[str, Any]]:
    """A table as plain data, with null for what is missing or infinite."""
    return list(json.loads(table.to_json(orient="records", date_format="iso")))
