"""Formats that announce themselves, and so are recognised before anything is guessed.

Start with `registry.py`.
"""
