"""The `eopt` command: arguments, progress and exit codes. The work is done by `energyopt`."""
