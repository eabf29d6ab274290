"""Users' files as text, tables, XML and JSON, within the limits of size. Nothing here knows what they mean.

A table is read in steps: `sheets.py` cuts a file into rows, `table.py` finds the header with `headings.py`,
`bulk.py` or `body.py` collects the columns under it, and `Table` turns those into numbers with `cells.py`.
"""
