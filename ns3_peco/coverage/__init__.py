"""Geometry: the field, perimeter intervals, primary points and the coverage grid."""
