# Simulated data. Release 1.0.0 made this workspace, so never write it again.
lot: L1
life: {distribution: weibull}
requirement: {b10: 500}
