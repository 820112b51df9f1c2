"""One module a command. `--help` imports them all, so each imports services inside its function."""
