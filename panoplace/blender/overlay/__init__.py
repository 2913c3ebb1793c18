"""Drawing coverage, cameras and the legend in the viewport.

May import: `core.*`, `blender`, `blender.state`, `blender.scene`, `blender.planning`.
"""
