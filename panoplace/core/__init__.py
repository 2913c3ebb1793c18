"""Geometry and planning in metres and float64, with no bpy and no files.

At this level: the plain data, the settings and the small helpers that every folder shares.

May import: no other folder.
"""
