"""Compiled loops. Each call does a bounded slice of work, so Python can watch the clock."""
