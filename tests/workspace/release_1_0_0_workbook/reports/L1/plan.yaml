lot: L1
parameters: {drift: {unit: "%", fails: {above: 5}}}
degradation: {method: none}
requirement: {survive: 1000}
