"""Dispatching all steps at once for one design."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from energyopt.engines.common.branching import Box
from energyopt.engines.common.decomposition import UnboundedDispatch
from energyopt.engines.common.split import Split
from energyopt.engines.stepwise import layout, simplex
from energyopt.engines.stepwise.layout import Answers, Request, Steps
from energyopt.engines.stepwise.patterns import list_patterns
from energyopt.engines.stepwise.sweep import sweep
from energyopt.engines.stepwise.template import ABSENT, read_template
from energyopt.model.problem import Flags, Floats, Indices


@dataclass(frozen=True, eq=False)
class Plan:
    """The best dispatch of some steps for a design, by a weighted sum of the totals."""

    design: Floats
    weights: Floats
    steps: Indices
    answers: Answers
    box: Box | None

    @cached_property
    def totals(self) -> Floats:
        return np.ones(len(self.steps)) @ self.answers.totals

    @cached_property
    def unserved(self) -> Indices:
        return self.steps[self.answers.pattern == layout.NONE]


class Dispatcher:
    """Solves the steps of a problem. It keeps no state between calls, so threads can share it."""

    def __init__(self, steps: Steps, columns: Indices) -> None:
        self._steps, self._columns = steps, columns
        self.patterns = len(steps.free)
        self.order = np.lexsort([steps.totals_of, steps.matrix_of])
        """All steps, with those that can share bases next to each other."""
        self.everything = np.ones((len(columns), self.patterns), dtype=bool)
        self.linked = np.flatnonzero(np.diff(steps.link_start))
        """The design columns that the steps depend on."""

    @classmethod
    def of(cls, split: Split) -> "Dispatcher":
        template = read_template(split)
        return cls(
            layout.lay_out(template, list_patterns(template), len(split.problem.design)), template.columns
        )

    @cached_property
    def shortfall(self) -> "Dispatcher":
        """Solves the same steps for their least violation, which is its only total."""
        return Dispatcher(layout.with_slack(self._steps), self._columns)

    @cached_property
    def _fresh_work(self) -> layout.Work:
        return layout.make_work(self._steps)

    def plan(
        self,
        design: Floats,
        weights: Floats,
        box: Box | None = None,
        steps: Indices | None = None,
        allowed: Flags | None = None,
    ) -> Plan:
        """Solve the steps, by default all, each with its allowed patterns. With a box, find their floors too."""
        steps = self.order if steps is None else steps
        below, above = (0 * design, 0 * design) if box is None else (box.lower - design, box.upper - design)
        allowed = self.everything if allowed is None else allowed
        request = Request(steps, np.array(design), np.array(weights), below, above, box is not None, allowed)
        answers = layout.make_answers(self._steps, len(steps))
        status = sweep(
            self._steps, request, answers, layout.make_pool(self._steps), layout.copied(self._fresh_work)
        )
        if status == simplex.UNBOUNDED:
            raise UnboundedDispatch
        if status != simplex.OPTIMAL:
            raise ArithmeticError("the simplex method did not finish in a step")
        return Plan(design, weights, steps, answers, box)

    def fill(self, x: Floats, y: Floats) -> Floats:
        """Write the dispatch of all steps, given in `order`, into a solution of the whole problem."""
        columns = self._columns[self.order]
        x[columns[columns != ABSENT]] = y[columns != ABSENT]
        return x
