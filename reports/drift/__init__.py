"""A period's drift report: Evidently's page, under a summary of every check."""
