"""One folder for each feature: its calculation, its typed result, and the text, pages and files made from that."""
