"""Bills, cash flows and paybacks, from the stored flows and sizes."""
