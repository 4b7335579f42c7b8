"""The general reader of polynomials. It owns the grammar and its messages.

Callers try the core's reader of expanded text first, and come here when that declines.
"""

from escalier._parsing.comments import blank, without_comments
from escalier._parsing.lists import parse_list, parse_polynomial
from escalier._parsing.names import names_in

__all__ = ["blank", "names_in", "parse_list", "parse_polynomial", "without_comments"]
