"""How many young a stock produces."""
