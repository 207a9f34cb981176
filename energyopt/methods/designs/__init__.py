"""Methods that rank alternative designs."""
