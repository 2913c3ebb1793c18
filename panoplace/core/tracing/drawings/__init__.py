"""Finding the walls among the lines of a 2D drawing.

May import: `core`, `core.geometry`, `core.tracing`.
"""
