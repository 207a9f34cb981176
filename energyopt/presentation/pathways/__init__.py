"""A pathway over the years: what is bought, what goes, and its cost and CO2."""
