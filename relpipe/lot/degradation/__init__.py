"""Readings to units' times, or straight to a life at use."""
