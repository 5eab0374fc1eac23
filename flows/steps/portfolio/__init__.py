"""The holdings, each with its verdict and its value."""
