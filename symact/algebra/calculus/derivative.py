"""Derivatives of forms. Each atom knows its own."""

from symact.algebra.calculus.leibniz import Differentiation
from symact.algebra.calculus.tails import tail

derivative = Differentiation(tail)
