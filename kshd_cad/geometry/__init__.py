"""Plane curves, and shapes as plain data with their triangle meshes. Private."""
