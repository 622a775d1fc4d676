"""Runs → metrics → tables, plots and a page."""
