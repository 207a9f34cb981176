"""The variables and equations of each kind of component."""
