"""What makes one subset better than another: its value, each element's part, and single moves.

Start with `objective.py`. Nothing here shares code with the search kernels.
"""
