"""Cases that are made from another: with fixed sizes, on typical days, as scenarios, or as the reference system."""
