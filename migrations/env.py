"""Alembic runs this with the connection that app.store.migrate has opened and locked."""

from typing import Any, Literal

from alembic import context
from sqlalchemy.types import TypeDecorator

from app.store.base import all_tables


def render_stored_type(kind: str, item: Any, autogen: Any) -> str | Literal[False]:
    """Revisions name plain SQLAlchemy types, so that they outlive changes to the application's own."""
    if kind == "type" and isinstance(item, TypeDecorator):
        return f"sa.{item.impl!r}"
    return False


context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=all_tables(),
    render_as_batch=True,
    render_item=render_stored_type,
    transactional_ddl=True,
)
with context.begin_transaction():
    context.run_migrations()
