"""The body of a table to distances, one folder a layout.

Start with `recognition.py`. Every layout returns a `RawMatrix` or `RawPairs` of `raw.py`.
"""
