"""Words for the same stages, from pages that are pictures."""
