"""How a machine moves as it is built: with play, elastic parts and print errors. See docs/as-built.md."""
