- id: symact-check
  name: symact check
  description: Refute the false actuarial formulas of lecture notes.
  entry: symact check --quiet
  language: python
  files: (?i)\.(tex|rnw|md|rmd|qmd|rst|ipynb)$
