"""Reliability test logs in, lot reports out."""
