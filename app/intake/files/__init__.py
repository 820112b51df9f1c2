"""File formats: each becomes a grid of text cells."""
