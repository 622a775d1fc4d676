"""Writes down why an answer is what it is: a table of the elements' contributions, and a plot.

Start with `table.py` and `plot.py`. The numbers come from `core/explanation.py`.
"""
