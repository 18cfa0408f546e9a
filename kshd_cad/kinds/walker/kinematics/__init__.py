"""How the walker moves: its linkage, its soles and its gears. Nothing here needs hardware."""
