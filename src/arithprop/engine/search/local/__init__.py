"""Local search for schedules. It finds good ones quickly, and proves nothing."""
