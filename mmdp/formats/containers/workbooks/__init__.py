"""Spreadsheet files. Start with `sheets.py`, which chooses the sheet that holds the table.

`values.py` reads the cells with calamine, and `marks.py` finds what calamine does not show.
`xlsb.py` splits the binary kind into records for it.
"""
