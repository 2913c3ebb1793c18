"""The add-on: scene to core and back. At this level: registration, events and headless use.

May import: `core.*`, `formats.*`, `blender.*`.
"""
