"""Reads and fills every table, whatever tables there are."""

from datetime import UTC, date, datetime

from sqlalchemy import JSON, select

from app.store.base import all_tables

SAMPLES = {
    str: 'Rivière "; -- \\ \n <b>',
    int: 2**40,
    float: 0.1 + 0.2,
    bool: True,
    bytes: bytes(range(256)),
    datetime: datetime(2024, 2, 29, 23, 59, 59, 999_999, UTC),
    date: date(2024, 2, 29),
}


def contents(db):
    with db.read() as session:
        return {
            table.name: session.execute(select(table).order_by(*table.primary_key)).all()
            for table in all_tables().sorted_tables
        }


def fill(db):
    """Two rows in each table: one with every column set, one with NULL wherever it is allowed."""
    with db.write() as session:
        for number in (1, 2):
            for table in all_tables().sorted_tables:
                session.execute(table.insert(), {column.name: _sample(column, number) for column in table.c})


def _sample(column, number):
    if column.nullable and number == 2:
        return None
    for key in column.foreign_keys:
        return _sample(key.column, number)
    if isinstance(column.type, JSON):
        return {"z": [1, 1e-300, None], "a": "é"}
    kind = getattr(column.type, "impl", column.type).python_type
    return SAMPLES[kind] * number if kind in (str, int, bytes) else SAMPLES[kind]
