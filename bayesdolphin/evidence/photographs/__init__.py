"""Abundance from photographs of known animals."""
