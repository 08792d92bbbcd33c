"""The only part of the package that touches ns-3."""
