"""From a case to the matrices of its model."""
