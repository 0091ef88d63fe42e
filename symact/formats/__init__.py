"""Reading files: mortality tables, improvement scales and lists of cases."""
