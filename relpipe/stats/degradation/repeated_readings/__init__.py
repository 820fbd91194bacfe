"""Reduce the readings of one unit that share an age to one.

NaN is a missing reading and an infinity is an overload.

logs     exports of a log that overlap, and scans that share an age
retests  copies of a reading, and the worst of several readings
tracks   which readings belong together, where a unit is read under several conditions
"""
