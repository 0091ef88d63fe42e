"""Lives with a model of their own: other tables, several causes of exit, dependence."""

from symact.models.lives import columns  # noqa: F401  (it gives lives their own words)
