"""Precedence constraints on parallel machines."""
