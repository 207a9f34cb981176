"""The result bundle, its verification, and what is read from it."""
