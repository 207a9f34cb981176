"""What is read from bundles: comparison, ranking and sensitivity."""
