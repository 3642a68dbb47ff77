"""Tables of arcs and of tasks, in CSV, TSV and xlsx, and tables as text."""
