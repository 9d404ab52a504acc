"""The searches behind `critical-times`."""
