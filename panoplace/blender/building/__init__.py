"""Building a room from an outline, and building it again without losing the artist's work.

May import: `core.*`, `formats`, `blender`, `blender.state`, `blender.scene`.
"""
