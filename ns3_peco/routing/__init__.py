"""Our own way to the sink."""
