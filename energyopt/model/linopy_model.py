"""linopy's model, with matrices that take time in proportion to its size.

For each family of variables, linopy 0.10 sorts all families by their kind anew. With the thousand families of a large
district, that takes longer than building them.
"""

import linopy
from linopy.matrices import MatrixAccessor


class Model(linopy.Model):
    _kinds: dict[str, linopy.Variables] | None = None
    """Kept only while the matrices are read, since a variable's kind can change."""

    @property
    def matrices(self) -> MatrixAccessor:
        self._kinds = {}
        try:
            return super().matrices
        finally:
            self._kinds = None

    @property
    def binaries(self) -> linopy.Variables:
        return self._of_kind("binaries")

    @property
    def integers(self) -> linopy.Variables:
        return self._of_kind("integers")

    @property
    def semi_continuous(self) -> linopy.Variables:
        return self._of_kind("semi_continuous")

    def _of_kind(self, kind: str) -> linopy.Variables:
        known = {} if self._kinds is None else self._kinds
        if kind not in known:
            known[kind] = getattr(self.variables, kind)
        return known[kind]
