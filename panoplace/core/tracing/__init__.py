"""From the walls of a drawing or a model to a footprint."""
