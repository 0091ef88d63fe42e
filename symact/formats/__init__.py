"""Reading files: tables, records and lecture notes."""
