"""The release. blender_manifest.toml states it again, and a test holds the two together."""

VERSION = "1.1.0"
