"""Finds the sizes at which a walker bears its loads."""
