"""Reads what a person holds from a broker's PDF statement."""
