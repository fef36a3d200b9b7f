"""Stored runs played again, in the messages of a live run."""
