"""Lists of cameras, read from and written to tables.

May import: `core`, `core.geometry`, `core.route`, `formats`.
"""
