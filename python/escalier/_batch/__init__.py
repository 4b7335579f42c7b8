"""Many systems: streams of them, and families of one shape."""
