"""What filters each kind of constraint."""
