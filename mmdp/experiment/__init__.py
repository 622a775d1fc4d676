"""A config (`config/`) to a plan of runs (`plan/`), their execution, and their store (`store/`).

Start with `plan/plan.py`, and then `execution.py`. The runs are done in `workers/`.
"""
