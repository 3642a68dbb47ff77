"""What a plan is made of, and the constraints that it stands for. File readers and scheduling both build on it."""
