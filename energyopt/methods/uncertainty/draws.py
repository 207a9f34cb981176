"""Monte Carlo samples: a case with other values for its uncertain keys, by Latin hypercube."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from energyopt.case.loading import revise
from energyopt.case.resolved import Case
from energyopt.case.schema.studies.distributions import draw
from energyopt.case.schema.studies.search import Uncertainty
from energyopt.case.text.document import nearest
from energyopt.case.text.overrides import keys_matching
from energyopt.errors import InputError


@dataclass(frozen=True)
class Sample:
    """One draw of every uncertain key."""

    drawn: dict[str, Any]
    """The value, or the factor, by key."""
    overrides: dict[str, Any]


def draw_samples(case: Case, uncertainty: Uncertainty) -> list[Sample]:
    """A Latin hypercube of samples. Each is checked now, so that none fails after an hour of solving."""
    plain, written = dict(_by_key(case.spec.model_dump(by_alias=True))), dict(_by_key(case.document))
    meant = {key: keys_matching(key, case.document) or [key] for key in uncertainty.vary | uncertainty.scale}
    if faults := list(_faults(case, uncertainty, meant, plain)):
        raise InputError("\n".join(faults))
    values = draw(uncertainty.vary | uncertainty.scale, uncertainty.draws, uncertainty.seed, latin=True)
    samples = []
    for number in range(uncertainty.draws):
        drawn = {key: each[number] for key, each in values.items()}
        overrides = {each: drawn[key] for key in uncertainty.vary for each in meant[key]}
        overrides |= {
            each: plain[each] * drawn[key]
            if _is_number(plain[each])
            else {"scale": drawn[key], "series": written.get(each)}
            for key in uncertainty.scale
            for each in meant[key]
        }
        samples.append(Sample(drawn, overrides))
        try:
            revise(case, samples[-1].overrides)
        except InputError as error:
            raise InputError(
                f"Draw {number} is not a valid case. Narrow its distribution:\n{error}"
            ) from None
    return samples


def _faults(
    case: Case, uncertainty: Uncertainty, meant: Mapping[str, list[str]], plain: Mapping[str, Any]
) -> Iterator[str]:
    sizes = {".".join((*path, "size.")) for path in case.spec.technology_paths.values()}
    for pattern, key in ((pattern, key) for pattern, keys in meant.items() for key in keys):
        if key not in plain:
            yield f"{key} is not a key of the bundle's case.{nearest(key, plain)}"
        elif f"{key}.".startswith(tuple(sizes)):
            yield f"{key} cannot vary, since the sizes are held."
        elif key.startswith("study.") and not key.startswith("study.bounds."):
            yield f"{key} cannot vary: it is a setting of the study, and no fact about the site."
        elif pattern in uncertainty.scale and not plain[key]:
            yield f"{key} is 0 or not set, so scaling it has no effect. Put it under vary."
        elif pattern in uncertainty.vary and not (
            uncertainty.vary[pattern].choice or plain[key] is None or _is_number(plain[key])
        ):
            yield f"{key} is not one number. Name a number inside it, or put a series under scale."


def _by_key(block: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Everything inside a block, by dotted key."""
    inner = (
        block.items()
        if isinstance(block, Mapping)
        else enumerate(block)
        if isinstance(block, list | tuple)
        else ()
    )
    for key, value in inner:
        yield f"{prefix}{key}", value
        yield from _by_key(value, f"{prefix}{key}.")


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)
