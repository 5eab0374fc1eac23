"""A model's life: when it is trained, which version is in use, and how one is stored."""
