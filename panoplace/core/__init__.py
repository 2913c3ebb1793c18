"""Geometry and planning in metres and float64. No bpy and no files."""
