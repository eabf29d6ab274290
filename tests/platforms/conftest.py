"""These tests also run on the newest and oldest libraries, and on Windows. They use only the installed command."""

import sys

collect_ignore = [] if sys.platform == "win32" else ["test_windows.py"]
