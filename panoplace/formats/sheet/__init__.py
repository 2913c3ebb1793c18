"""The printable field sheet.

May import: `core`, `core.geometry`, `core.route`, `formats`.
"""
