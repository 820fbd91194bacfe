# Simulated data. A few modules carry a latent defect; the report says how long a burn-in must be to find it.
lot: PM-0601
title: Power module, burn-in trial (simulated data)
product: Power module
legs:
  trial: {stress: {temperature: 125}}
screening: {fraction: 0.99}
