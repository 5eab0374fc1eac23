"""Checks that set stored rows against each other."""
