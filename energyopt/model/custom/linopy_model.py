"""A model's families as a linopy model."""

import linopy
from linopy.csr import Grid
from linopy.matrices import MatrixAccessor

from energyopt.model.families import Families


def in_linopy(families: Families) -> linopy.Model:
    """It numbers its variables as the families do."""
    model = _Model()
    for name, each in families.variables.items():
        shape, is_binary = tuple(map(len, each.axes)), each.is_whole and bool(each.upper.max() <= 1)
        lower, upper = (limit.reshape(shape) if shape else limit.item() for limit in (each.lower, each.upper))
        model.add_variables(
            lower,
            upper,
            coords=list(each.axes) or None,
            name=name,
            binary=is_binary,
            integer=each.is_whole and not is_binary,
        )
    for name, rows in families.constraints.items():
        side = rows.upper if rows.sign == "<=" else rows.lower
        family = linopy.CSRConstraint(
            rows.matrix, rows.cells, side, rows.sign, Grid.from_coords(rows.axes), model
        )
        model.add_constraints(family, name=name, freeze=True)
    return model


class _Model(linopy.Model):
    """linopy's model, with matrices that take time in proportion to its size.

    For each family of variables, linopy 0.10 sorts all families by their kind anew. With the thousand families of a
    large district, that takes longer than building them.
    """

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
