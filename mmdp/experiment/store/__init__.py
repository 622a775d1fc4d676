"""The files of a results folder: the runs, the plan that was last started, and the logs.

Start with `runs.py` and `manifest.py`.
"""
