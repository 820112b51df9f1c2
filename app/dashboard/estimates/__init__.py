"""Estimates in the dashboard: the panel under a survey, the view of a result, and its way into a fishery."""
