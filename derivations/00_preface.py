"""How to read the book."""

from symact import Chapter

notes = Chapter("Preface", label="preface", numbered=False)
notes.text("""
    This book covers the mathematics of life insurance and pensions, for a reader who knows calculus
    and elementary probability. It starts with interest and survival, and joins them in annuities,
    premiums, reserves and profit for one life. It then widens the model: to several lives, several
    causes of exit, and Markov processes with any number of states. The last five chapters turn to
    pension plans and social security, and need little beyond the chapter on annuities.

    The book was written with symact. Each formula that stands as a result, and each displayed line of a proof,
    was checked when the book was built, and each number was computed then. The words around them,
    and the few proofs in words, were not checked. Where they claim more than a formula shows, they are marked as a remark, and a
    result that is out of reach is marked as stated without proof. A formula without a number is a
    consequence of what goes before it: it is checked too, and its proof is left to the reader.

    Some things are assumed throughout. The rate of interest `i` is above 0. The letters `n`, `h`, `k`
    and `j` stand for whole numbers from 0, and `m` for one from 1; `x`, `y` and `z` are ages, and
    `t`, `s` and `u` are durations, none of them below 0. A formula is claimed wherever both its sides
    have a value, so lives are alive and no denominator is 0. Derivatives are taken from the right.
    Whatever else a chapter or a section assumes is stated once, at its start, and any further
    condition stands under the result that needs it.

    Symbols follow the International Actuarial Notation, and are listed in the index at the end.
""")
