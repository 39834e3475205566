"""Stage outputs, refuse those that would do harm, and put the rest in place together."""
