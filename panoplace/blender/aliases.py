"""Names for Blender's types in annotations.

The published stubs know no custom properties and make every member optional, so checking against
them gives only noise.
"""

from typing import Any, TypeAlias

Collection: TypeAlias = Any
Context: TypeAlias = Any
Depsgraph: TypeAlias = Any
Event: TypeAlias = Any
Layout: TypeAlias = Any
Material: TypeAlias = Any
Object: TypeAlias = Any
Scene: TypeAlias = Any
