"""The highest sum at a fixed size among items, with no full matrix.

Start with `narrowing.py`. The bound of `concavity.py` decides most items, and `folding.py` hands
the few others to the methods for full matrices.
"""
