"""Keep warehouse/raw/, from which the rest can be rebuilt: inbox files go in; versions and events come out.

- archive: the exact bytes of every version of every file.
- ledger: each arrival, retraction and restoration, in order.
"""
