"""Viewpoints that a photographer would choose: good spots, rules by room, stairs, opening views.

May import: `core`, `core.geometry`, `core.rooms`, `core.visibility`, `core.solver.*`.
"""
