"""Plane geometry that knows nothing of cameras: footprints, walls, levels, intervals, graphs.

May import: `core`.
"""
