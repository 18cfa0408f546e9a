"""Curves from the rows of a table: their scatter, their dwells, and a curve that keeps to them."""
