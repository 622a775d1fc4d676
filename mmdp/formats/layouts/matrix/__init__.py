"""A square matrix or one half of it, with or without names.

Start with `layout.py`, which calls `sides.py`, `grid.py` and `placement.py` in that order.
"""
