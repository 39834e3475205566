"""Speed beside the peers, and how often the tests cry wolf.

docs/speed.md and docs/validation.md have the commands and the figures.
"""
