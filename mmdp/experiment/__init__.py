"""Config → plan of runs → execution → store."""
