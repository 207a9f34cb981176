"""A case with other values for some of its keys."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from energyopt.case.resolved import Case
from energyopt.case.text.document import Document, KeyPath
from energyopt.case.text.overrides import with_value
from energyopt.case.text.spec_reader import read_spec


def edited(case: Case, changes: Mapping[KeyPath, Any]) -> Case:
    """The case with these values, where None removes a key. The caller answers for their going together."""
    document = Document(dict(case.document))
    for path, value in changes.items():
        document = with_value(document, path, value)
    return replace(case, spec=read_spec(document), document=document.data)
