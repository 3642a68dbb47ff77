"""The store and its trail, the clock, and the loop that propagates."""
