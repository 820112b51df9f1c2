"""One module a subject. Every module here is imported before the schema is read."""
