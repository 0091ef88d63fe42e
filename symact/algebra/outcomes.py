"""The ways in which a reduction stops short of a value."""


class Stuck(Exception):
    """No rule applies. The claim stays undecided."""


class Undefined(Exception):
    """The formula has no value anywhere in the present case, so the case needs no proof."""


class Dead(Undefined):
    """A symbol about a life that nobody reaches."""
