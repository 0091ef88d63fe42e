"""A derived formula for people without symact: a Python module, or a workbook."""
