"""Makes a pitch curve of any silhouette. docs/fitting.md explains the method.

- `polar` gives a silhouette's radius in each direction from an axis, and finds how often that repeats.
- `fit` finds the nearest curve whose slopes and bends leave room for teeth.
- `likeness` measures how near that is, and `axis` seeks the axis about which it is nearest.

A silhouette is a simple polygon `(n,)` of complex points, counter-clockwise, whose first point is not repeated.
"""
