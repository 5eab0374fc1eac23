"""From scores to a verdict on each firm: its tier, its reasons and its change."""
