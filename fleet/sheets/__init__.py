"""Import of spreadsheets, on one path for the browser, the command and REST.

`files` yields rows of cells, `table` sets them under their headings, `columns` reads their values,
and `events` or `registers` checks and writes them. `importing` runs those steps, and `runs` keeps
an upload between them.
"""
