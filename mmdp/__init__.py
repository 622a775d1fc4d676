"""Solver and experiment runner for the Max-Mean Dispersion Problem."""
