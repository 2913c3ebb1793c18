"""File readers and writers, with no bpy. At this level: whole files, JSON and the plan file.

May import: `core`, `core.geometry`.
"""
