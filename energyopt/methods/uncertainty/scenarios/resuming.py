"""Keeping finished scenarios in the study's journal, so that a study that was killed goes on from them."""

from dataclasses import replace

from energyopt.case.derived.sampling import Block
from energyopt.case.identity import digest, identity_of
from energyopt.case.resolved import Case
from energyopt.engines.query import Outcome, Query, Status
from energyopt.methods.journal import Journal, fingerprint
from energyopt.methods.uncertainty.scenarios.fronts import Fronts
from energyopt.model.problem import Problem

_UNFINISHED = {Status.TIME_LIMIT.value, Status.FAILED.value}
_NO_QUERY = Query({})


class SavedScenarios:
    """The journal holds outcomes, so each group of scenarios is saved as the arrays of one."""

    def __init__(self, journal: Journal | None, case: Case, problem: Problem, fronts: Fronts) -> None:
        """The case's problem stands for the user's own constraints."""
        self._journal, self._fronts, self.restored = journal, fronts, 0
        study = {key: each for key, each in case.document.get("study", {}).items() if key != "time_limit"}
        unlimited = replace(case, document={**case.document, "study": study})
        self._subject = fingerprint(problem, identity_of(unlimited)) if journal else ""

    def restore(self, block: Block) -> bool:
        """Fill in these scenarios if they were saved together, and tell whether they were."""
        saved = self._journal.recall(self._name(block), _NO_QUERY) if self._journal else None
        if saved is not None:
            self._fronts.put(block.numbers, saved.warm_start)
            self.restored += len(block)
        return saved is not None

    def save(self, block: Block) -> None:
        if self._journal and not _UNFINISHED.intersection(self._fronts.status[block.numbers]):
            outcome = Outcome(Status.OPTIMAL, warm_start=self._fronts.part(block.numbers))
            self._journal.record(self._name(block), _NO_QUERY, outcome)

    def _name(self, block: Block) -> str:
        return digest([self._subject, block.numbers, list(block.values.values())])
