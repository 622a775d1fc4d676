"""The search methods, one folder a family, each with its own kernels.

Start with `registry.py`, which maps names to methods, and `plan.py`, which says what runs.
"""
