"""The five methods from the literature. Each has an estimator, a production model and a study."""
