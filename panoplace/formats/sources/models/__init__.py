"""The glTF and OBJ readers, and what they share with models that come through Blender.

May import: `core`, `core.geometry`, `core.tracing`, `core.walkable`, `formats`, `formats.sources`.
"""
