"""Which key of the case each row and bound of the model stands for.

A row is labelled `<component>.<key>`, perhaps with more behind it, so a new key needs no code here.
"""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
from pydantic import BaseModel

from energyopt.case.schema.case_spec import COMPONENT_SECTIONS, CaseSpec
from energyopt.model.problem import DESIGN, Flags, Indices, Labels, Problem

BALANCE = "balance."
SHARED_LIMIT = "limits."
_SOURCES = "sources."
_KEYS_OF_ROWS = {
    "carry": ("drain",),
    "charge_rate": ("max_rate", "availability"),
    "discharge_rate": ("max_rate", "availability"),
    "max_rate": ("max_rate", "availability"),
    "power": ("power", "availability"),
    "final_level": ("initial", "final"),
    "only_charge": ("simultaneous",),
    "only_discharge": ("simultaneous",),
    "must_be_on": ("must_run",),
    "min_load_built": ("min_load",),
    "on_piece": ("min_load",),
}
"""The rows that are not named after a key, or that several keys shape."""
_KEYS_OF_BOUNDS = {"import": "max", "export": "max", "shift": "shift", "shed": "shed", "on": "availability"}
"""The variables whose bounds a key sets."""
_CHARGES = (".standing_charge", ".minimum_charge", ".tiers")
"""Their rows repeat the limits that other keys put on an import. They cost money, but forbid nothing."""


@dataclass(frozen=True, eq=False)
class Rule:
    """The rows and the bounds by which a key limits the model."""

    key: str
    """Such as `boiler.min_down`."""
    rows: Indices
    columns: Indices

    def steps(self, problem: Problem) -> Indices:
        """The steps in which it applies, in order. A sum over many steps has none."""
        steps = np.append(problem.rows.step[self.rows], problem.columns.step[self.columns])
        return np.setdiff1d(steps, [DESIGN])

    def where(self, rows: Flags, columns: Flags) -> "Rule":
        """The part of it that lies in these rows and columns of the problem."""
        return Rule(self.key, self.rows[rows[self.rows]], self.columns[columns[self.columns]])

    def lifted_from(self, problem: Problem) -> Problem:
        """The problem without this rule. Flows keep their sign, and a yes-or-no choice stays one."""
        sides = {name: getattr(problem, name).copy() for name in ("row_lower", "row_upper", "lower", "upper")}
        sides["row_lower"][self.rows], sides["row_upper"][self.rows] = -np.inf, np.inf
        lower, upper = problem.lower[self.columns], problem.upper[self.columns]
        sides["lower"][self.columns] = np.where(lower < 0, -np.inf, lower)
        sides["upper"][self.columns] = np.where(problem.integer[self.columns], upper.max(initial=1), np.inf)
        return replace(problem, **sides)


class Keys:
    """Reads labels in the light of a case."""

    def __init__(self, case_spec: CaseSpec) -> None:
        self._spec = case_spec
        self._components: dict[str, BaseModel] = {
            name: block
            for section in COMPONENT_SECTIONS
            for name, block in getattr(case_spec, section).items()
        }

    def split(self, family: str) -> tuple[str, str]:
        """A label's component, whose name may hold dots, and the word after it. Both are empty if it has none."""
        prefixes = (family[:end] for end in range(len(family) - 1, 0, -1) if family[end] == ".")
        owner = next((prefix for prefix in prefixes if prefix in self._components), "")
        return owner, family[len(owner) + 1 :].partition(".")[0] if owner else ""

    def rules(self, problem: Problem) -> list[Rule]:
        """A rule for each key that the case sets, and for each constraint of the user's own."""
        rows, columns = defaultdict[str, list[int]](list), defaultdict[str, list[int]](list)
        for number, family in enumerate(problem.rows.families):
            rows[" with ".join(self._of_rows(family))].append(number)
        for number, family in enumerate(problem.columns.families):
            owner, role = self.split(family)
            columns["".join(self._set(owner, _KEYS_OF_BOUNDS.get(role, "")))].append(number)
        found = [
            Rule(key, _members(problem.rows, rows[key]), _members(problem.columns, columns[key]))
            for key in dict.fromkeys([*rows, *columns])
            if key
        ]
        # A drain has no rows of its own: it is the constant in some steps of its store's level equation.
        has_constant = problem.row_upper != 0
        return [
            replace(rule, rows=rule.rows[has_constant[rule.rows]]) if rule.key.endswith(".drain") else rule
            for rule in found
        ]

    def without_charges(self, problem: Problem) -> Problem:
        """The problem without the rows of a bill, which would hide the limits that they repeat."""
        for rule in self.rules(problem):
            problem = rule.lifted_from(problem) if rule.key.endswith(_CHARGES) else problem
        return problem

    def _of_rows(self, family: str) -> list[str]:
        owner, word = self.split(family)
        if owner in self._spec.generators and word == "capacity":
            return [f"{owner}.availability"]
        if owner:
            return self._set(owner, *_KEYS_OF_ROWS.get(word, (word,)))
        if family.startswith(_SOURCES):
            balance = family.removeprefix(_SOURCES).rpartition(".")[0]
            return [
                f"{name}.from"
                for name, each in self._spec.exports.items()
                if each.sources and self._spec.balance(name, each.carrier).name == balance
            ]
        return [] if family.startswith(BALANCE) else [family]

    def _set(self, owner: str, *keys: str) -> list[str]:
        """Those of the keys that a component gives another value than the default."""
        given = self._components[owner].model_dump(by_alias=True, exclude_defaults=True) if owner else {}
        return [f"{owner}.{key}" for key in keys if key in given]


def balance_rows(problem: Problem) -> Indices:
    """The rows in which a carrier balances."""
    families = [number for number, name in enumerate(problem.rows.families) if name.startswith(BALANCE)]
    return _members(problem.rows, families)


def _members(labels: Labels, families: list[int]) -> Indices:
    return np.flatnonzero(np.isin(labels.family, families))
