"""The stages that `plan.py` lists. Each takes the `Work`, and returns a reason if the run is over.

Start with `work.py`. A stage decides when to call on a family of methods, and holds no search.
One whose proof has finished returns ROUNDING, which stands unless the runner finds the bound met.
"""
