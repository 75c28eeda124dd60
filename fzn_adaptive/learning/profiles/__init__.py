"""Training a profile: whole solves, a race among settings, and a test of the winner."""
