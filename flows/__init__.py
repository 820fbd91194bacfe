"""The Prefect flow, the plain steps that it orders, and the server and cluster that it runs on."""

from relpipe.flows.runtime.telemetry import switch_off_telemetry

# Importing prefect starts its analytics, and every module of ours that imports it lies in this package.
switch_off_telemetry()
