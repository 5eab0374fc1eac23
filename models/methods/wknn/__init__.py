"""Weighted k-nearest neighbours."""
