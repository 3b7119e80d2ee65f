"""The `webquote` command. Each subcommand is the `command` of a module in `webquote.commands`."""

import importlib
import pkgutil

import click

from webquote import commands


class _LazyGroup(click.Group):
    """Imports only the subcommand that runs, so that `quote` does not load the web stack."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        modules = pkgutil.iter_modules(commands.__path__)
        return sorted(module.name for module in modules if not module.name.startswith("_"))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = importlib.import_module(f"{commands.__name__}.{cmd_name}").command
        return command


@click.group(cls=_LazyGroup)
@click.version_option(package_name="webquote")
def main() -> None:
    """Compare and quote Japanese fixed-line internet plans."""
