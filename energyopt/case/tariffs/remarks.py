"""What the keys of an import leave out of a record."""

from dataclasses import dataclass, field


@dataclass
class Remarks:
    """Each starts with the record's field."""

    notes: list[str] = field(default_factory=list)
    """Assumptions, and small charges that are left out."""
    losses: dict[str, str] = field(default_factory=dict)
    """Each charge on energy or demand that cannot be stated, and what comes nearest to it."""
