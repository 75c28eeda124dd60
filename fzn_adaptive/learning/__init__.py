"""Offline learning: search profiles and propagators."""
