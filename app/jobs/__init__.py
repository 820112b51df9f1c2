"""The queue and its executors."""
