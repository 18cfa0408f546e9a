"""A vehicle and its wheeled twin, free in three dimensions on a set of courses."""
