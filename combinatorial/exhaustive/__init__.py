"""Exhaustive search for tiny instances: the reference that every other solver is tested against."""
