"""The version of the library and the plugin."""

__version__ = "0.1.0"
