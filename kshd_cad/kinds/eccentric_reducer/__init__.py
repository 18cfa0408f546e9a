"""The eccentric reducer: a satellite that orbits without turning drives a central wheel."""
