"""Where the waves come from. In: numbers, a table or a potential. Out: P_T(k).
May import: no other stage.

power_law    P_T as a power law
tables       P_T from a table
headers      what the name of a table's column says
primordial   the one form that these, and the reader's own functions, have inside
potentials   three potentials V(φ)
path         the field's way down a potential
validity     where slow roll does not hold on that way
rolling      from a potential to P_T, by slow roll
"""

from .rolling import Inflation, slow_roll

__all__ = ["Inflation", "slow_roll"]
