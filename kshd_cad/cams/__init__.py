"""Disc cams, apart from any design: lift laws, curvature laws, the follower, the profile and its size. Private."""
