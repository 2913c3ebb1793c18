"""What a camera sees and where one may stand: the sweep, spans, links and candidates.

May import: `core`, `core.geometry`, `core.rooms`.
"""
