"""The likelihood engine. A sample and a distribution go in; the maximum, or the reason for none, comes out.

- coordinates: the centred and scaled parameters in which the log-likelihood is concave.
- log_likelihood: its value and analytic derivatives, for constant and for step stress.
- existence: whether it has a finite maximum.
- newton: the search for that maximum.
- matrices: quick linear algebra on small matrices.
"""
