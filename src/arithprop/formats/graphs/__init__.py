"""Graph files. An arc from u to v of length l is `v - u <= l`, and an undirected edge is both arcs."""
