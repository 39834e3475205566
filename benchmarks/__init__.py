"""Speed beside the peers, and how often the tests cry wolf.

Run by `make bench` and `make calibrate`.
"""
