"""Shortest paths, as propagation from a source."""
