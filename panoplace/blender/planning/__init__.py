"""Planning a scene: the child process, placing its result, and live coverage.

May import: `core.*`, `formats`, `blender`, `blender.state`, `blender.scene`, `blender.building`.
"""
