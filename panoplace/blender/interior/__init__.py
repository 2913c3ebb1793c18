"""A finished 3D interior in the scene: whether it is meant, and its meshes as they render.

May import: `core.*`, `formats.sources.*`, `blender`, `blender.state`, `blender.scene`.
"""
