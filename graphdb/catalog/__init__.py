"""What a catalog holds, and read-only access to one."""
