"""Descent models, one a file. `contract` says how each flies, `record` what it declares, and `table` lists them."""
