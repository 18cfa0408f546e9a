"""A vehicle: two walkers with their motors, a chassis and a tail."""
