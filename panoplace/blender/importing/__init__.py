"""Turning a drawing or a model into outlines: its state, operators and piece of the panel.

May import: `core.*`, `formats.*`, `blender`, `blender.state`, `blender.scene`, `blender.operators`,
`blender.overlay`, `blender.ui`, `blender.interior`.
"""
