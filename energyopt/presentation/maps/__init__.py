"""A district as a map: where its sites are drawn, what is said of each site and link, and the figure for print."""
