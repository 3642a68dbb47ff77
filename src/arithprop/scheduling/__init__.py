"""Scheduling the tasks of a plan."""
