"""Units' times to a life at use and a verdict."""
