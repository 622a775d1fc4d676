"""Writes down why an answer is what it is: a table of the elements' contributions, and a plot.

Start with `table.py`. The numbers come from `core/contributions.py`.
"""
