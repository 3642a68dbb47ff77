"""Formats made for projects and their tasks."""
