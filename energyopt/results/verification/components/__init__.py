"""The equations of each kind of component, checked on the stored flows."""
