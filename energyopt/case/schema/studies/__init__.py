"""The keys that say what to study: objectives, methods, scenarios and uncertain values."""
