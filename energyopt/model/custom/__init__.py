"""A user's own variables and constraints, written with linopy. It is loaded only for them."""

from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from energyopt.model.custom.case_model import CaseModel

Customizer = Callable[["CaseModel"], object]
