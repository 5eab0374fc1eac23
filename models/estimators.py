"""The published methods as scikit-learn estimators. Only fitting one of the two networks imports torch."""

from models.methods.cnn.estimator import ConvolutionalNetwork, RatioImager
from models.methods.ffnn.estimator import FeedForwardNetwork
from models.methods.kmeans.estimator import OrderedKMeans
from models.methods.pnn.estimator import ProbabilisticNetwork
from models.methods.wknn.estimator import WeightedKNN

__all__ = [
    "ConvolutionalNetwork",
    "FeedForwardNetwork",
    "OrderedKMeans",
    "ProbabilisticNetwork",
    "RatioImager",
    "WeightedKNN",
]
