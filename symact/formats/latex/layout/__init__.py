"""From LaTeX source to what stands on the page: tokens, macros and boxes with scripts."""
