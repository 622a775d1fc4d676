"""The objective `min`: a sample whose closest pair is as far apart as can be.

Start with `sample.py`, which all parts share. `searching.py` is the search and `proof.py` the
proof. None needs a full matrix, and `farthest_first.py` and `enumeration.py` need no compiling.
"""
