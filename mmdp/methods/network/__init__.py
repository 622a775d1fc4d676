"""Sparse instances: exact reduction, minimum cuts, and search on sparse rows.

Start with `reduction.py`, then `cuts.py` and `sparse_search.py`. `../stages/network.py` joins them.
"""
