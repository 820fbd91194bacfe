"""Turn parts of a result into plots, each a set of charts with a legend and a note.

chamber      plots a leg's chamber log against its tolerance band
paths        plots the degradation readings and their projections
master_curve plots all units on the one curve learnt from them
probability  plots the fraction failed on probability paper
life         plots life against stress, the curves of life in use, residuals and the screen
legend       gives each leg its colour and symbol
planning     plots the calculators' answers, on a page of their own
"""
