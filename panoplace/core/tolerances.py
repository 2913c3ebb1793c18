"""Every tolerance and size limit of the planner, in metres unless stated."""

# Rounding noise. Rules bend by this much, so a wall at exactly the limit counts as seen.
NOISE = 1e-7
# Sight lines closer than this, in radians, are one sight line.
ANGLE_NOISE = 1e-11
# Places along the walls are whole numbers of this, so that spans meet without tolerances.
TICK = 1e-3
# Given cameras were rounded by a file or by Blender, so their spans are this much wider.
LENIENCE = 1e-4
# Outline points this close are one point, and a mark this close to a wall lies on it.
WELD = 1e-3
# UnreachableWall wall shorter than this is not searched for a spot of its own, given a clearance.
SLIVER = 0.02
# With a clearance of zero, cameras still stand this far from walls to have a view.
LEAST_CLEARANCE = 1e-4
# A link passes door jambs and furniture at this distance, where the clearance allows.
LINK_MARGIN = 0.1
# A patch of floor narrower than twice this is not a gap.
FLOOR_HAIRLINE = 0.005

MAX_EXTENT = 2000.0
MAX_AREA = 500_000.0  # square metres
MAX_WALLS = 50_000  # of one footprint
MAX_PLANNED_WALLS = 20_000  # of all levels: with more, a first plan can take minutes
MAX_WALL_LENGTH = 100_000.0
MAX_CANDIDATES = 3_000_000
MAX_TRIANGLES = 10_000_000  # of furniture
MAX_CAMERAS = 5_000  # given by the user: locked or checked
