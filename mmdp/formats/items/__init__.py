"""Tables with one item a row and one feature a column.

`header.py`, `parsing.py` and `frames.py` make a DataFrame, `kinds.py` and `roles.py` judge its
columns, and `building.py`, where to start, makes the instance.
"""
