"""Reproducing a paper: its published figures beside those of our studies."""
