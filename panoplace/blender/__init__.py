"""The add-on: scene to core and back. At this level: registration, events and headless use.

Blender enables the add-on at every start. That takes 0.08 s, and would take 0.28 s with shapely and
the core loaded. So the modules that `registration` loads import those inside their functions. This
also lets the sidebar come up and name a clash with another add-on's shapely.

May import: `core.*`, `formats.*`, `blender.*`.
"""
