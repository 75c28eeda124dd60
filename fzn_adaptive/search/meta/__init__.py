"""What a model may ask for beyond one search: restarts, goals, a core, and a proof of no bound."""
