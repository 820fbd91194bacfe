"""Planning a test, a screen or a burn-in."""
