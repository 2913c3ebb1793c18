"""Longitude and latitude to metres east and north of a nearby point."""

from __future__ import annotations

import math

import numpy as np

from ...core.model import Floats, Point

EQUATOR_RADIUS = 6_378_137.0  # WGS 84
ECCENTRICITY_SQUARED = 6.694_379_990_14e-3


def could_be_degrees(points: Floats) -> bool:
    return bool((np.abs(points) <= (180, 90)).all())


def from_mercator(points: Floats, on_sphere: bool) -> Floats:
    """Degrees from Mercator metres. Web Mercator projects the ellipsoid as if it were a sphere."""
    x, y = points.T / EQUATOR_RADIUS
    eccentricity = 0.0 if on_sphere else math.sqrt(ECCENTRICITY_SQUARED)
    latitude = np.zeros(len(y))
    for _ in range(6):  # a fixed-point iteration that gains two digits a round
        latitude = np.arctan(
            np.sinh(y + eccentricity * np.arctanh(eccentricity * np.sin(latitude)))
        )
    return np.degrees(np.stack([x, latitude], axis=1))


def to_local_metres(degrees: Floats, origin: Point) -> Floats:
    """Points on the plane that touches the ellipsoid at `origin`."""
    longitude, latitude = np.radians(degrees - (origin[0], 0)).T
    outward, east, up = _geocentric(longitude, latitude)
    sine, cosine = math.sin(math.radians(origin[1])), math.cos(math.radians(origin[1]))
    outward_0, _, up_0 = _geocentric(np.zeros(1), np.radians([origin[1]]))
    return np.stack([east, (up - up_0) * cosine - (outward - outward_0) * sine], axis=1)


def _geocentric(longitude: Floats, latitude: Floats) -> tuple[Floats, Floats, Floats]:
    radius = EQUATOR_RADIUS / np.sqrt(1 - ECCENTRICITY_SQUARED * np.sin(latitude) ** 2)
    ring = radius * np.cos(latitude)
    up = radius * (1 - ECCENTRICITY_SQUARED) * np.sin(latitude)
    return ring * np.cos(longitude), ring * np.sin(longitude), up
