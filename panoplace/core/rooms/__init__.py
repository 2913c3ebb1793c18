"""Rooms and doorways, found from a footprint, its labels and the user's edits.

May import: `core`, `core.geometry`.
"""
