"""Chamber logs and timestamps to each unit's age."""
