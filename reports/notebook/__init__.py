"""One firm's verdict as a notebook shows it."""
