"""Give the life at use of a lot that has readings, under one set of choices.

choices                 holds one set of choices, and gives the units' outcomes under it
lot_life                picks among the ways below; `estimate_life` is the way in
pseudo_life             fits a life distribution to observed and projected times
propagated_uncertainty  widens that fit's bounds for the uncertainty of the paths
causes                  puts each cause of failure in one form
sudden_failures         gives the life by the failures that are not drift
with_breaks             joins that to the life by projected times
"""
