"""A problem as tables: the sheets of a workbook, or CSV files."""
