"""Turn `docs/` into HTML. It needs only the standard library, as `make zip` does."""
