"""The feed-forward networks."""
