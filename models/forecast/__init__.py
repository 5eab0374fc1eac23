"""The three questions asked of each firm: will it fail, will its shares be halted, will it lose money?"""

from models.forecast.base import Forecaster, out_of_range
from models.forecast.halt import Halt
from models.forecast.loss.model import Loss
from models.forecast.model import Forecast

FORECASTS: tuple[type[Forecaster], ...] = (Forecast, Halt, Loss)

__all__ = ["FORECASTS", "Forecast", "Forecaster", "Halt", "Loss", "out_of_range"]
