"""File readers and writers. No bpy."""
