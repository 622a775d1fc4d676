"""A config to its runs: rows × instances × repetitions, each with a seed and an identifier.

Start with `plan.py`. Its rows come from `grid.py`, and its instances from `sources.py`.
"""
