"""Results for people and other programs: figures, the report, exports, and starter cases."""
