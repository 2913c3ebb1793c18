"""Planning a scene: the child process, placing its result, and live coverage.

May import: `core.*`, `formats`, `formats.sources`, `blender`, `blender.state`, `blender.scene`,
`blender.building`, `blender.interior`.
"""
