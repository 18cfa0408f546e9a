"""Takes a valid design through its stages to a published output folder. Private.

The stages are analysis (`kinds`), `cutting`, `solids`, the `checks` and `exports`. None of them writes a file or
changes the model: each returns its files and findings, and `publish` puts all files in place at once. `build`,
`physics` and `sweep` are the runs that string the stages together.
"""
