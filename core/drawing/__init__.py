"""What figures are drawn on. It knows nothing of fractures."""
