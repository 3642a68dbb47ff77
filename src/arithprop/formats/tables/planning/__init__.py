"""What the columns of a table of tasks mean, one module for each group of them."""
