"""Self-contained HTML pages, which work offline and print.

A feature's `page.py` prepares typed values, and `rendering.py` puts them into the `page.html.j2` beside it.
That template extends `base.html.j2` or `study.html.j2`, and takes tables and figures from `macros.html.j2`.
"""
