"""Hunting for a counterexample to a user's algorithm."""
