"""`--checkpoint`: saving a solve as it goes, and resuming it. See docs/checkpoints.md."""
