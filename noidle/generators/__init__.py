"""Random instances of each problem."""
