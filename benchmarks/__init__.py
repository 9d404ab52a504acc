"""Speed and memory targets, as ratios taken in one run. docs/benchmarks.md has the figures."""
