"""Reads the files that name elements: solutions, lists of elements, and groups.

Start with `solutions.py`. `files.py` puts what such files say into the constraints that name them.
"""
