"""Ideals and their quotient rings."""
