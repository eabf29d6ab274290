"""The command line: flags in, one call into a feature, print."""
