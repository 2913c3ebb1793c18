"""The glTF and OBJ readers.

May import: `core`, `core.geometry`, `core.tracing.*`, `formats`, `formats.sources`.
"""
