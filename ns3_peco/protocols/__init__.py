"""A file or a folder to each protocol, and the registry that finds them."""
