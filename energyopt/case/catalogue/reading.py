"""Finding and reading the catalogues that a case names."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from energyopt.case.catalogue.entries import CatalogueFile, Entry
from energyopt.case.schema.case_spec import TECHNOLOGY_SECTIONS
from energyopt.case.text.document import Document, KeyPath, Place
from energyopt.case.text.yaml_reader import read_document, validate

_EDITIONS = Path(__file__).with_name("editions")
_KEY = ("catalogue",)


@dataclass(frozen=True)
class Listed:
    """An entry, with the catalogue that lists it."""

    name: str
    section: str
    entry: Entry
    catalogue: str
    """The edition's year, or the file's name."""
    file: CatalogueFile
    places: dict[KeyPath, Place]
    """The lines of the entry's keys in a user's own file. Nobody can mend those of an edition."""

    @property
    def size_unit(self) -> str:
        """What the entry's size counts."""
        return unit_of(self.entry.keys, self.section)


def unit_of(block: dict[str, Any], section: str) -> str:
    """What the size counts in a technology's block, before that is validated."""
    size = block.get("size")
    if isinstance(size, dict) and size.get("unit"):
        return str(size["unit"])
    return "l" if "temperature_spread" in block else "kWh" if section == "storages" else "kW"


def editions() -> list[str]:
    """The years of the shipped editions, the latest last."""
    return sorted(path.stem for path in _EDITIONS.glob("*.yaml"))


def read_catalogues(document: Document) -> dict[str, Listed]:
    """The entries of all that the key `catalogue` names. Later ones replace earlier ones of the same name."""
    written = document.data.get("catalogue", [])
    found: dict[str, Listed] = {}
    for each in written if isinstance(written, list) else [written]:
        found |= _read(_path_of(each, document))
    return found


def _path_of(written: Any, document: Document) -> Path:
    if type(written) not in (int, str) or "\0" in str(written):
        text = f"must be an edition such as {editions()[-1]}, the path of a YAML file, or a list of these"
        raise document.refusal([(_KEY, text)])
    if str(written).isdecimal():
        if str(written) not in editions():
            text = f"names the edition {written}, which does not exist. Choose from: {', '.join(editions())}"
            raise document.refusal([(_KEY, text)])
        return _EDITIONS / f"{written}.yaml"
    typed = Path(written.replace("\\", "/"))
    path = typed.expanduser() if written.startswith("~/") else document.place(_KEY).folder / typed
    try:
        is_file = path.is_file()
    except OSError:
        is_file = False
    if not is_file:
        raise document.refusal([(_KEY, f"names {path}, which is not a file")])
    return path


def _read(path: Path) -> dict[str, Listed]:
    document, is_edition = read_document(path), path.parent == _EDITIONS
    file, found = validate(document, CatalogueFile), dict[str, Listed]()
    for section in TECHNOLOGY_SECTIONS:
        for name, entry in getattr(file, section).items():
            if name in found:
                raise document.refusal(
                    [((section, name), f"is also the name of one of the {found[name].section}")]
                )
            lines = {} if is_edition else document.places
            places = {
                key[2:]: place for key, place in lines.items() if key[:2] == (section, name) and key[2:]
            }
            found[name] = Listed(name, section, entry, path.stem if is_edition else path.name, file, places)
    return found
