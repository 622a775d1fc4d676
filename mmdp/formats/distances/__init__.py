"""Distances as a source gave them, to an instance.

Start with `completing.py`, which calls `symmetry.py` and ends in `shifting.py`.
"""
