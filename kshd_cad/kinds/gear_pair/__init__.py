"""Any pair of gears, from a motion law. Private."""
