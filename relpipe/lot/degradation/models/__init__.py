"""Fit a model of all the readings of one parameter, for the methods that have one.

model_input     puts one parameter's readings on one scale for a model
model_fit       fits and checks a model of one parameter
tm21            projects by IES TM-21 instead
model_findings  says what a model's checks mean
model_life      gives the acceleration factors and the summary of the model that limits life
"""
