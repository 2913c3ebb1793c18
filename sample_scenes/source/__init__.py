"""What makes the sample scenes. Run it with `make samples`."""
