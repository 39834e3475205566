"""Record what a release promises, for tests/releases to hold later code to.

The same code describes a release and today's plugin, so it reaches `fracpattern` only through
`classFactory` and the public names of `core`.
"""
