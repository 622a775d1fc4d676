"""Tells the title, the header, the body and the footer of a table apart, by their shapes.

Start with `splitting.py`. A row that is shaped like the body is data, whatever is wrong with it.
"""
