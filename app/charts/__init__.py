"""Plotly figures, and the words and numbers beside them, shared by pages and reports."""
