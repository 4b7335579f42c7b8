"""The general reader of polynomials. It owns the grammar and its messages.

Callers try the core's reader of expanded text first, and come here when that declines.
"""

from escalier._parsing.grammar import parse_list, parse_polynomial
from escalier._parsing.tokens import names_in, without_comments

__all__ = ["names_in", "parse_list", "parse_polynomial", "without_comments"]
