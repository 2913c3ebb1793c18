"""The sidebar.

May import: `core.*`, `formats.webtour`, `blender.*`.
"""
