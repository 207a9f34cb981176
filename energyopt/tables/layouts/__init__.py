"""Tables that are not a row for each step and a column for each quantity, rearranged into that."""
