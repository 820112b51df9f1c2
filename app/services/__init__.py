"""The use cases. Each takes a Context first and begins with its permission check."""
