"""Playing an outage through from every start, with no code of the model or of its cuts."""
