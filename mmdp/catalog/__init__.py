"""Instances by name, the generator, and best-known values."""
