"""All of a case's faults at once, although each stage of reading needs the one before it to succeed.

After a refusal, the faulty keys are left out and the rest is read again. What may be refused only because
they were left out is not reported.
"""

import re
from collections.abc import Callable
from typing import TypeVar

from energyopt.case.schema.case_spec import CaseSpec
from energyopt.case.schema.sites import flat_path
from energyopt.case.schema.walk import keys_of
from energyopt.case.text.document import MAX_FAULTS_SHOWN, Document, Fault, FaultError, KeyPath, RefusalError
from energyopt.case.text.overrides import without

Result = TypeVar("Result")

_MOST_READINGS = 10
_SECTIONS = set(keys_of(CaseSpec)) - {"name"}


def read_whole(document: Document, read: Callable[[Document], Result]) -> Result:
    """What `read` gives, or one error with every fault that can be found."""
    told: list[Fault] = []
    removed: list[KeyPath] = []
    rest = document
    for _ in range(_MOST_READINGS):
        try:
            result = read(rest)
            break
        except (RefusalError, FaultError) as error:
            faults = error.faults
        told += [
            fault
            for fault in faults
            if not any(_may_follow((flat_path(fault[0]), fault[1]), flat_path(gone)) for gone in removed)
            and not _has_lost_its_columns(fault, document, rest)
        ]
        rest, gone_now = without(rest, [path for path, _ in faults[:MAX_FAULTS_SHOWN]])
        if len(faults) > MAX_FAULTS_SHOWN or any(_hides_names(document, gone) for gone in gone_now):
            break
        removed += [entry for gone in gone_now for entry in _entries(document, gone)]
    document.refuse(told)
    return result


def _hides_names(document: Document, path: KeyPath) -> bool:
    """After a site, its section, or a section that is not a block, any reference might have meant an entry of it."""
    is_of_site = path[:1] == ("sites",) and len(path) in (2, 3) and path[2:] != ("position",)
    return (
        not path
        or is_of_site
        or (len(path) == 1 and path[0] in _SECTIONS and not isinstance(document.data[path[0]], dict))
    )


def _entries(document: Document, path: KeyPath) -> list[KeyPath]:
    """A whole section stands for each of its entries."""
    if len(path) > 1:
        return [path]
    section = document.data[path[0]]
    return [(*path, name) for name in (section if isinstance(section, dict) and section else path)]


def _has_lost_its_columns(fault: Fault, document: Document, rest: Document) -> bool:
    """The names of a table's columns show where its header is. Without them, a title may be taken for it."""
    path, message = fault
    if len(path) != 2 or path[0] != "series" or "no such file" in message:
        return False
    was_named, is_named = (f"'{path[1]}." in repr({**each.data, "series": None}) for each in (document, rest))
    return was_named and not is_named


def _may_follow(fault: Fault, gone: KeyPath) -> bool:
    path, message = fault
    shapes_tables = gone[0] in ("time", "series")
    if re.match(r": .*(:\d+: | has no column )", message):
        return shapes_tables and (path[:2] == gone[:2] or len(gone) > 2 or gone[0] == "time")
    cause = re.split("Did you mean|Choose from", message)[0]
    names = "|".join(map(re.escape, (gone[1], gone[1].rpartition(".")[2] or gone[1])))
    is_named = re.search(rf"(?<![\w-])({names})(?![\w-])", " ".join((*path[2:], cause)))
    # Any key that is left out of a district can be what would have supplied a site.
    if path[:2] == gone[:2] or is_named or "nothing can supply" in cause:
        return True
    is_of_steps = path[0] in ("time", "series") or " steps" in cause
    return (is_of_steps and not cause.startswith(":")) or (gone[0] == "economics" and "economics" in cause)
