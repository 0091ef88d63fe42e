"""The symbols of survival, interest, annuities and insurances, and their statuses."""
