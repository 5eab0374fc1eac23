"""The chance that the financial year after the latest annual report ends in a loss or negative equity."""
