"""The `peco` command: arguments in, text out."""
