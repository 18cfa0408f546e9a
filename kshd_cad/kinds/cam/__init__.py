"""A cam from a curvature law, with its roller follower. Private."""
