"""Signing in, and the shops and users that an admin keeps."""
