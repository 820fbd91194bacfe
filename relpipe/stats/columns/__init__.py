"""Judges a column whose meaning is not known, from how its cells lie over the units and the readouts.

patterns      whether it is a label, a steady reading or spread over the lot, and which cells stand out
label_effect  whether lives differ by a label
numeric_labels  a number for each unit: a serial number, its life again, or an earlier age
"""
