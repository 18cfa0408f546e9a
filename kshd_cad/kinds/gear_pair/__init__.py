"""Two gears that follow a motion law, on a stand. Private.

`kind` names the steps. `plan` takes the pitch curves from `law`, which reads `tables` and `shapes`, and cuts `teeth`
on them, with `fitting`, `allowance` and `sizing` for what the design leaves open. `analysis` makes the `bodies` and the
`stand`, and `report` tells of them. `remedies` and `cures` are for the adviser.
"""
