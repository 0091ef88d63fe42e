"""Lives with a model of their own: other tables, several causes of exit, dependence."""
