"""The last step for each kind: derived columns, and the checks that only that kind needs."""
