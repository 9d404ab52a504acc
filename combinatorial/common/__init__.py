"""What all algorithms share: compilation, timing, heaps, sorting and graphs."""
