"""Bytes to rows of cells: gzip, encodings, delimiters, workbooks and binary arrays.

Start with `table.py`, which is what a container hands on.
"""
