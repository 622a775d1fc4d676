"""Proofs of optimality: Dinkelbach's method over branch and bound with a semidefinite bound.

Start with `dinkelbach.py`. `enumeration.py` settles tiny instances without it.
"""
