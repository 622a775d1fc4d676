"""The stages that `plan.py` lists. Each takes the `Work`, and returns a reason if the run is over.

Start with `work.py`. A stage decides when to call on a family of methods, and holds no search.
"""
