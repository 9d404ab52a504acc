"""Running many solvers on many instances: timing, worker processes, clusters and the store."""
