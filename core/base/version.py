"""The version of the library and the plugin."""

__version__ = "0.2.0"
