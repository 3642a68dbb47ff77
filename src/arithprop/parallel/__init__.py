"""Sharing out work among threads, processes or a cluster."""
