"""Life distributions under acceleration: one likelihood engine, its bounds and its checks."""
