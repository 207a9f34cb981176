"""The keys of demands, trade and technologies."""
