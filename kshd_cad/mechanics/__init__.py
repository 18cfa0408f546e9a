"""Engineering mechanics that belongs to no machine: mechanisms, materials, sections and tolerances. Private."""
