"""Fit to history: the parameters that let a fishery follow its own past, and today's state that they give."""

from engine.decision.calibration.adopting import start_from_fit
from engine.decision.calibration.fitting import check_request, fit_to_history
from engine.decision.calibration.request import Free, HistoryRequest, Period, Series

__all__ = ["Free", "HistoryRequest", "Period", "Series", "check_request", "fit_to_history", "start_from_fit"]
