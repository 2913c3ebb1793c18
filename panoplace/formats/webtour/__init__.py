"""The web tour: its folder, its data, its pictures and its viewer.

May import: `core`, `core.geometry`, `core.route`, `formats`, `formats.sheet`, `formats.cameras`.
"""
