"""A result or a model as a file for another program."""
