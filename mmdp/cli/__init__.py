"""The commands and what they print. Heavy imports stay inside commands, so `--help` is quick."""
