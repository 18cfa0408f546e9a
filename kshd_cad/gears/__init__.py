"""The tooth engine, which is private. docs/teeth.md explains its methods and its words.

In the order in which a pair passes through them, its modules are:

- `closure` makes a `law` of a formula or a table, if gears can follow it.
- `spiral` is the law of the nautilus, whose speed jumps, and `step` rolls its teeth through that jump.
- `pitch` makes the two pitch curves of that law.
- `teeth` lays out teeth of some `form`. It takes their `flanks` from a closed form and their `gaps` from the
  mate's `cutters`, and cuts the `loops` out of both. `shifted` and `helix` add profile shift and helical teeth.
- `pair` holds the finished outlines. `rolling` measures them, by `probing` the driven gear's `walls` and by
  finding where they are `touching`.
  `tips` measures their teeth, and `stress` estimates their strength as beams.

`errors` lists the causes for which a law or a pair is refused.
"""
