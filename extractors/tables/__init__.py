"""Reads CSV files and workbooks of statements or market data, as people save them."""
