from tests.support.accounts import guarded  # noqa: F401
