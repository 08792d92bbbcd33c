"""Metrics, result files, statistics and figures. Nothing here loads ns-3."""
