"""Results as plain, picklable data, with their tables and files.

`end` and `ranking` hold the plain data. The tables, `markup` and `plots` take only such data, and the classes
that users hold call them. `report` puts those classes on a page, and `result` stands above everything.
"""
