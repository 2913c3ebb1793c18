"""Names for the Blender types that the published stubs cannot check.

The stubs know no custom properties and make most members of these optional, so checking against
them gives only noise. Other types come from `bpy.types`.
"""

from typing import Any, TypeAlias

Context: TypeAlias = Any
Object: TypeAlias = Any
Scene: TypeAlias = Any
