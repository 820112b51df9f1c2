"""Models that take no survey: population cycles, energetics and competing species."""
