"""What Prefect is shown of a run: what it did, in words that the people who share a server may read."""
