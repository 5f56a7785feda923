"""Bycatch from observers' records."""
