"""Panoramas, Look Through and the exports, with their operators and piece of the panel.

May import: `core.*`, `formats.*`, `blender`, `blender.state`, `blender.scene`, `blender.planning`,
`blender.operators`.
"""
