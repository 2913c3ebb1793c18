"""The walk through a plan's cameras, and the tape measurements that find each on site.

May import: `core`, `core.geometry`.
"""
