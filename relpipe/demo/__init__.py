"""Build the example workspace: a folder goes in, and comes out with plans and logs, most of them simulated.

build     writes the workspace; start reading here
simulate  simulates the lots' readings and chamber logs
formats   writes simulated readings as instruments do
"""
