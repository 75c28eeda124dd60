"""The restart loop and its arms."""
