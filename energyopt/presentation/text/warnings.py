"""Warnings as they are shown: one that holds for several points stands once."""

import re
from collections.abc import Iterable

_OF_A_POINT = re.compile(r"Point (\d+): (.*)")
_FIGURES = re.compile(r"(in \d+ steps, first )?at \d[-\d :]*\d|(?<![\w.])(?!20\d\d\b)-?\d[\d.,e+-]*")
"""What may differ between points. A year tells the stages of a pathway apart."""


def once_each(warnings: Iterable[str]) -> list[str]:
    """Of the warnings that differ only in their point and their figures, the first, and the points of the others."""
    firsts, points = dict[str, str](), dict[str, list[str]]()
    for text in warnings:
        found = _OF_A_POINT.fullmatch(text)
        kind = _FIGURES.sub("", found[2]) if found else text
        firsts.setdefault(kind, text)
        points.setdefault(kind, []).extend([found[1]] if found else [])
    others = {kind: list(dict.fromkeys(numbers))[1:] for kind, numbers in points.items()}
    return [
        text
        + (
            f" The like holds for point{'s' * (len(more) > 1)} {', '.join(more)}."
            if (more := others[kind])
            else ""
        )
        for kind, text in firsts.items()
    ]
