"""Learning a search profile from past instances (Petrovic and Epstein, 2006)."""
