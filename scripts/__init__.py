"""Tools for building and trying the plugin. They are not part of it."""
