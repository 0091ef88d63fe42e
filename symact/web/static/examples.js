const lines = (...each) => each.join("\n");

export const EXAMPLES = {
  check: {
    "Retrospective = prospective": { claim: "V(endowment(x, n), t) == V_retro(endowment(x, n), t)" },
    "A misprint": { claim: "A(x) == 1 - i*adue(x)" },
    "In LaTeX": { claim: String.raw`\bar{A}_x = 1 - \delta \bar{a}_x` },
    "Uniform deaths": { claim: "Abar(x) == i/delta*A(x) given udd" },
    "Two lives": { claim: "adue(last(x, y)) == adue(x) + adue(y) - adue(joint(x, y))" },
  },
  solve: {
    "A reserve": { target: "V(whole_life(40), 15)", givens: lines("adue(40) == 13", "adue(55) == 9") },
    "A gross premium": {
      target: "G",
      givens: lines("0.95*G*adue(45, 20) == 100000*A_term(45, 20) + 200", "sult", "i == 5%"),
    },
    Woolhouse: { target: "adue(65, m=12)", givens: lines("woolhouse(2)", "sult", "i == 5%") },
  },
  notes: {
    "A handout with a slip": {
      text: lines(
        "# Whole life insurance",
        "",
        String.raw`We have $A_x = v q_x + v p_x A_{x+1}$ and $\ddot{a}_x = 1 + a_x$, so that`,
        "",
        String.raw`$$A_x = 1 - i \ddot{a}_x.$$`,
      ),
    },
  },
  plot: {
    "Reserves by duration": {
      formulas: lines("V(endowment(40, 25), t)", "V(whole_life(40), t)"),
      ...{ variable: "t", start: "0", end: "25", interest: "5%" },
    },
    "Annuities by age": {
      formulas: lines("adue(x)", "adue(x, 10)"),
      ...{ variable: "x", start: "20", end: "100", interest: "5%" },
    },
  },
};
