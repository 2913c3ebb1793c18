"""Drawing a footprint by hand: the edits, where the pen lands, and lengths as they are typed.

May import: `core`, `core.geometry`.
"""
