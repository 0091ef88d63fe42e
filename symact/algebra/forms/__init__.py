"""The normal form: its atoms and arithmetic, and the way back to a formula."""
