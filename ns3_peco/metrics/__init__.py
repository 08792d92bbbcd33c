"""Samples in; periods, lifetimes and statistics out."""
