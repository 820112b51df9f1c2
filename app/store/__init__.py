"""SQLAlchemy models and queries, on SQLite or Postgres."""
