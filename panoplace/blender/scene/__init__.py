"""Reading and making the scene's objects: outlines, rooms, zones and cameras.

May import: `core.*`, `formats`, `blender`, `blender.state`.
"""
