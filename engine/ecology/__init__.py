"""Models that take no survey: population cycles, energetics and competing species."""

from engine.ecology.declaration import Model, find_model, models, run_model

__all__ = ["Model", "find_model", "models", "run_model"]
