"""One module a subject, each with a `router`. Routes are plain `def`s that call one service."""
