"""Bytes to checked tidy tables. Start at `reader.read`. `choices`, `kinds` and `limits` are light."""
