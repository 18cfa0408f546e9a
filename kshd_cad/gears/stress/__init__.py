"""Rates a gear pair by plane finite elements on its finished parts. docs/stress.md explains the method.

- `body` says what a gear is besides its teeth: its holes, its thickness and how it is held.
- `boundaries` measures along its outlines, and `triangulation` fills them with elements.
- `plate` finds how the gear deflects, and is stressed, under forces on its flanks.
- `contacts` finds where the flanks touch, `influence` what a force there does to each gear, and `rating` shares the
  torque among them. `field` gives the stress throughout both gears at the worst moment.
- `roots` draws other roots between the same flanks.

`plate` loads scikit-fem, so a design that asks for no rating imports nothing from here.
"""
