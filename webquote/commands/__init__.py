"""One module for each subcommand of `webquote`."""
