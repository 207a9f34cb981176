"""Series from models: sun, wind, synthesis, clusters of days and Markov chains."""
