"""Every model that a run retrains or scores."""

from models.base import Model
from models.classical import CLASSICAL_SCORES
from models.forecast import FORECASTS
from models.methods.cnn.model import Cnn
from models.methods.ffnn.model import FfnnAltman, FfnnOhlson
from models.methods.kmeans.model import Kmeans
from models.methods.pnn.model import Pnn
from models.methods.wknn.model import Wknn

METHOD_MODELS = (Wknn, Pnn, FfnnAltman, FfnnOhlson, Cnn, Kmeans)

MODELS: tuple[type[Model], ...] = (*FORECASTS, *CLASSICAL_SCORES, *METHOD_MODELS)
