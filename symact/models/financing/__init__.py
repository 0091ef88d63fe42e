"""The financing of a social security scheme."""
