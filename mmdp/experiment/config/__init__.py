"""A YAML file or a dict to a checked config, with errors that name the line and the cause.

Start with `schema.py`.
"""
