"""Finding the floors and walls of a 3D model.

May import: `core`, `core.geometry`, `core.tracing`.
"""
