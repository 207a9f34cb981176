"""Running a fixed design with limited foresight. Start at rolling.py."""
