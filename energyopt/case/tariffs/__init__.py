"""Published tariffs as the keys of an import. Start at openei.py."""
