"""The DXF and SVG readers.

May import: `core`, `core.geometry`, `core.tracing.*`, `formats`, `formats.sources`.
"""
