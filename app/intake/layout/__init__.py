"""Finding the table in a sheet: its header, its blocks, and the rows that are not data."""
