"""`python -m app.cli` is `headwater`."""

from app.cli import main

main(prog_name="headwater")
