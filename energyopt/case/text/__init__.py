"""YAML text to plain data, and that to a validated spec, with the file and line of each fault."""
