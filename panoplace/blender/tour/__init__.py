"""Panoramas, Look Through and the exports, with their operators.

May import: `core.*`, `formats.*`, `blender`, `blender.state`, `blender.scene`, `blender.planning`,
`blender.operators`.
"""
