"""From the definition of a formula to its commutation columns, with the proof."""
