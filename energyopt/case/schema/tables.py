"""The `series` section: where tables come from."""

TableSource = str
