"""The operators for rooms, plans, cameras and views.

May import: `core.*`, `formats.*`, `blender`, `blender.state`, `blender.scene`, `blender.building`,
`blender.planning`, `blender.overlay`.
"""
