"""Methods that answer the five questions of the Ecology page from a survey."""
