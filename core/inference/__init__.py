"""Fitted laws, envelopes and p-values, whatever the subject."""
