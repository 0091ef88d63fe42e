"""The names under which a reader meets the rules and the premises of a proof."""

from enum import Enum


class Rule(Enum):
    WRITE_OUT = "write out the terms"
    EMPTY = "the range is empty"
    GEOMETRIC = "sum the geometric series"
    SERIES = "sum the exponential or the binomial series"
    POWERS = "sum the powers of the index"
    INTEGRATE = "integrate in closed form"
    TAILS = "write the range as a difference of tails"
    PEEL = "shift the index and split off the first terms"
    SUM_BY_PARTS = "sum by parts"
    BY_PARTS = "integrate by parts"
    LOG_DERIVATIVE = "integrate a logarithmic derivative"
    PRODUCT = "take logarithms of the product"
    SPLIT_RANGE = "split the range where the formula changes"
    YEAR_BY_YEAR = "split the range year by year"
    DIFFERENTIATE = "differentiate"
    LAW = "insert the survival function of the law"
    FRACTIONAL = "interpolate between whole ages"
    GAMMA = "substitute the accumulated force, to get an incomplete gamma function"
    FACTOR = "write the transition matrix P(s, t) as Ψ(s)Φ(t), by Chapman–Kolmogorov"
    ORIGIN = "use that Ψ(t)Φ(t) = P(t, t) is the unit matrix"
    SOLVE_FORWARD = "solve the forward equations"
    LEIBNIZ = "differentiate the reserve's integral"
    LIMIT = "pass to the limit"
    MONOTONE = "follow the sign of a derivative"
    TANGENT = "bound an exponential by its tangent"
    COMPARISON = "compare the terms"
    TREND = "use the trend of the force of mortality"
    INDUCTION_IN_AGE = "induction over an age"
    PROBABILITIES = "use that transition probabilities are not below 0 and add up to 1"
    FORWARD = "follow the forward equations"
    LIFETIMES = "take expected values"
    INDUCTION = "induction"
    EQUAL_DERIVATIVES = "equal derivatives and one equal value"


class Premise(Enum):
    MOMENTS = "the lifetime has finite moments"
    CONVERGENCE = "each infinite sum or integral converges term by term"
    SMOOTH_FUNCTIONS = "the unspecified functions are smooth"
    NO_KINK = "the survival function has no kink at the ages that move backwards"
    FINITE_FORCE = "the force of mortality and its derivatives are finite at the ages that move"
    SURVIVAL_LAW = "the formula of the law is continuous, never rises and tends to 0"
    SIMILAR_YEARS = "no year of age has over five times the deaths of a neighbouring one"
    MARKOV = "the Chapman–Kolmogorov equations hold"
    INTENSITIES = (
        "each intensity is the limit of a probability of transition over its length of time"
    )
    NO_CERTAIN_DEATH = "death is certain in no year of age"
