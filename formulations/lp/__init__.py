"""The PuLP back end."""
