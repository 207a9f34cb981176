"""The `benders` engine, for problems whose integers are all in the design. Storage may tie the steps together."""
