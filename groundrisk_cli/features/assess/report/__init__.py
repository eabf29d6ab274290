"""report.html, which is made from the saved results alone."""
