"""The walker under load: forces, stresses, compliances and safety factors."""
