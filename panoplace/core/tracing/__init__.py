"""From the walls of a drawing or a model to a footprint. At this level: the steps they share.

May import: `core`, `core.geometry`.
"""
