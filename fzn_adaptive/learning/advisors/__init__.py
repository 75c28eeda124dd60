"""Learning a vote of advisors from past instances (Petrovic and Epstein, 2006)."""
