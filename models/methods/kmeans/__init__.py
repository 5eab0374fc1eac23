"""Altman's zones and K-means."""
