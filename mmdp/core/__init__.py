"""Instances, results, stopping rules and errors: what every other package shares."""
