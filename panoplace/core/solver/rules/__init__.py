"""Requirements beyond seeing the walls, each stated as further rows of the set cover.

May import: `core`, `core.geometry`, `core.visibility`, `core.solver`.
"""
