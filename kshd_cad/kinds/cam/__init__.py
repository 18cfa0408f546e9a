"""A disc cam with a sliding roller follower, on a stand. Private.

`kind` names the steps. `plan` takes the roller's `path` from a curvature law or from a `lift`, with `sizing` if the
radius is open, and chooses the `mounting`. `analysis` calculates the follower's motion and builds the `stand`, and
`report` tells of them. The mathematics is in the package `cams`.
"""
