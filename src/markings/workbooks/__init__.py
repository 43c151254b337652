"""Workbooks, as the person who typed them sees them.

XLSX and ODS are read here, in one pass over their XML. No library gives a cell's value, formula, format, merge and
strike together, in time and memory that follow the file's size and not its farthest cell. XLS is read by
xlrd. XLSB, and whatever those readers cannot open, goes to `values_only`.
"""
