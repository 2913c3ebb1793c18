"""Draw Outline: the mouse tool, its preview, the picture under it, and its piece of the panel.

May import: `core.*`, `formats.*`, `blender`, `blender.state`, `blender.scene`, `blender.building`,
`blender.operators`, `blender.overlay`.
"""
