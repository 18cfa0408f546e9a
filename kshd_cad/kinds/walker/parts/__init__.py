"""The walker's hardware, sizes and parts, and their order of assembly."""
