"""The scoring step: retrain or score each model, and draw up the watchlist."""
