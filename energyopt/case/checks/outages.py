"""Faults of the `outages` section."""

from collections.abc import Iterator

from energyopt.case.resolved import Case
from energyopt.case.text.document import Fault, nearest

_MOST_STEPS = 50_000_000
"""The most starts x steps of one outage."""


def outage_faults(case: Case) -> Iterator[Fault]:
    case_spec = case.spec
    for name, spec in case_spec.written_outages.items():
        named = {
            "lose": (
                spec.lose,
                [*case_spec.imports, *case_spec.technologies],
                "an import, a technology or a link",
            ),
            "serve": (list(spec.serve), list(case_spec.demands), "a demand"),
            "stock": (list(spec.stock), list(case_spec.imports), "an import"),
        }
        for key, (names, known, kind) in named.items():
            for each in (each for each in names if not case_spec.called(each, known)):
                yield ("outages", name, key), f"names {each}, which is not {kind}.{nearest(each, known)}"
        for each in sorted(set(spec.stock) & set(spec.lose)):
            yield (
                ("outages", name, "stock", each),
                "has no effect, since that import is lost. Take it out of lose",
            )
        if not (starts := int((case.values(spec.when) != 0).sum())):
            yield ("outages", name, "when"), "is 0 in every step, so the outage never starts"
        if starts * spec.hours / case.horizon.durations.min() > _MOST_STEPS:
            yield (
                ("outages", name, "hours"),
                f"is too long for {starts:,} starts. Choose longer steps, or fewer starts by `when`",
            )
    if not case_spec.written_outages:
        return
    if case_spec.time.durations:
        yield (
            ("outages",),
            "need steps of one length that follow each other, and so cannot go with time.durations",
        )
    if case_spec.scenarios:
        yield ("outages",), "cannot go with scenarios. Sweep the uncertain keys instead"
    if case_spec.required_outages and case_spec.study.method == "nsga2":
        yield ("study", "method"), "is nsga2, which cannot keep a required outage. Choose epsilon"
    if case_spec.required_outages and case_spec.study.marginal_prices:
        yield ("study", "marginal_prices"), "cannot be worked out with a required outage"
