"""The mathematics of an eccentric reducer: a ring that orbits without turning, round a wheel."""
