# Simulated data. A few modules carry a latent defect; the report says how long a burn-in must be to find it.
lot: PM-0601
title: Power module, burn-in trial (simulated data)
product: Power module
legs:
  trial: {stress: {temperature: 125}}
use: {temperature: 55}
acceleration:
  temperature: {law: arrhenius, ea: 0.7}
screening:
  fraction: 0.99
  target_fit: 200
  costs: {time: 0.02, field_failure: 400, mission: 17520}
