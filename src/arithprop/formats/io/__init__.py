"""The one way to open a file, to decode its text, and to write it."""
