"""A portfolio, and what the terminal and its page both say of it."""
