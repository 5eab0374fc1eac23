"""What the studies share: their samples, their splits and their results."""
