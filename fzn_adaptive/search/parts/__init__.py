"""Neighbourhoods that are cut out of the problem, and solved as small models."""
