"""From YAML to a validated, typed case."""
