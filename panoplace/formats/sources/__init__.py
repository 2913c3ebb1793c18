"""Reading any file that can give a footprint. `reading` is the one way in.

May import: `core`, `core.geometry`, `core.tracing.*`, `core.walkable`, `formats`,
`formats.sources.*`.
"""
