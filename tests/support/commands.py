"""Runs `webquote` in this process, on the test's clock and database."""

from click.testing import CliRunner, Result

from webquote.cli import main


def webquote(*arguments, **options) -> Result:
    return CliRunner().invoke(main, [*map(str, arguments)], catch_exceptions=False, **options)
