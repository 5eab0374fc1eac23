"""The probabilistic neural network."""
