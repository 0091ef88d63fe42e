"""The theory for any number of states, derived entry by entry from stated premises."""
