"""Tools for problems that come down to ideals. Each takes the controls of `escalier.groebner`."""

from escalier.apps._counting import count_models
from escalier.apps._geometry import implicitize, singular_points
from escalier.apps._programs import IntegerProgram, integer_program
from escalier.apps._proofs import prove
from escalier.apps._rewriting import Rewriting
from escalier.apps._toric import toric_ideal
from escalier.apps._wavelets import wavelet_filters

__all__ = [
    "IntegerProgram",
    "Rewriting",
    "count_models",
    "implicitize",
    "integer_program",
    "prove",
    "singular_points",
    "toric_ideal",
    "wavelet_filters",
]
