"""PanoPlace: the fewest 360° cameras that see every wall."""
