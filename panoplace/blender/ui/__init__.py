"""The sidebar.

May import: `core.*`, `blender.*`.
"""
