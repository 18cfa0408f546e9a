"""The mathematics of disc cams: lift laws and curvature laws. Private."""
