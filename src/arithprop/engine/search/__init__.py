"""Branching, shaving, and finding what a failure depends on."""
