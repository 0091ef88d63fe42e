"""Files with one record a row: policies, members and projections."""
