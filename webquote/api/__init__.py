"""The JSON interface, shared by the HTTP API and `webquote quote`."""
