"""What is said of a walker: figures, tables, plots and notes, read from its results."""
