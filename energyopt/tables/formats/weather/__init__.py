"""A reader for each published weather format. Start at files.py."""
