"""Sums of job costs on one machine that runs from a fixed start without idle time."""
