"""`webquote prices`."""

import sys
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import NoReturn

import click

from webquote import clock
from webquote.catalog.reports import BASES, Basis
from webquote.commands._prices import read_prices
from webquote.documents.tables import EXCEL_EPOCH, Unreadable
from webquote.i18n import long_date, yen
from webquote.marketing.price_check.cells import read_date
from webquote.marketing.price_check.check import VERDICTS, Finding, Report, check_sheet
from webquote.marketing.price_check.exports import FORMATS, price_sheet, written
from webquote.marketing.price_check.working import case_in_words, working

MISMATCH = 1
UNREADABLE = 2

_OS_CAUSES: dict[type[OSError], str] = {
    FileNotFoundError: "ファイルまたはフォルダーが見つかりません。",
    IsADirectoryError: "フォルダーではなく、ファイルを指定してください。",
    PermissionError: "アクセスする権限がありません。",
}

_basis_option = click.option(
    "--basis",
    type=click.Choice(list(BASES)),
    default="terms",
    help="terms (the default), or current, which adds reported prices.",
)


@click.group("prices")
def command() -> None:
    """Write and check sheets of advertised prices."""


@command.command()
@click.argument("file", type=click.Path(allow_dash=True, readable=False))
@click.option(
    "--date", "day", metavar="DATE", help="For a file that states none. Today by default."
)
@_basis_option
def check(file: str, day: str | None, basis: Basis) -> None:
    """Compare the figures in FILE (XLSX, CSV or TSV; - reads standard input) with the engine.

    Exits with 0 if all match, 1 on a mismatch, and 2 if the file or a row is unreadable.
    """
    try:
        prices = read_prices().on(basis)
        with click.open_file(file, "rb") as source:
            report = check_sheet(source, prices, _date(day))
    except click.ClickException as failure:
        # Exit code 1 would say that the sheet is wrong.
        _stop(f"料金を読み込めません：{failure.message}")
    except OSError as error:
        _stop(f"{click.format_filename(file)}を開けません：{_cause(error)}")
    except Unreadable as refusal:
        _stop(f"シートを読み取れません：{refusal}")
    for paragraph in _told(report):
        click.echo(paragraph)
    sys.exit(UNREADABLE if report.has_unread else MISMATCH if report.has_mismatch else 0)


@command.command()
@click.argument("file", type=click.Path(path_type=Path, readable=False))
@click.option("--date", "day", metavar="DATE", help="The application date. Today by default.")
@_basis_option
def export(file: Path, day: str | None, basis: Basis) -> None:
    """Write every open plan's figures to FILE (.csv or .xlsx), as a sheet that passes the check."""
    format = file.suffix.lower().removeprefix(".")
    if format not in FORMATS:
        _stop("ファイル名の末尾は .csv か .xlsx にしてください。")
    applied = _date(day)
    rows = price_sheet(read_prices().on(basis), applied)
    name = click.format_filename(file)
    try:
        file.write_bytes(written(rows, format, "価格表"))
    except OSError as error:
        _stop(f"{name}に書き込めません：{_cause(error)}")
    click.echo(f"{long_date(applied)}時点の金額{len(rows) - 1:,}件を{name}に書き出しました。")


def _date(day: str | None) -> date:
    try:
        return clock.today() if day is None else read_date(day, EXCEL_EPOCH)
    except ValueError as advice:
        _stop(f"--date：{advice}")


def _stop(message: str) -> NoReturn:
    click.echo(message, err=True)
    sys.exit(UNREADABLE)


def _cause(error: OSError) -> str:
    return _OS_CAUSES.get(type(error), str(error.strerror))


def _told(report: Report) -> Iterator[str]:
    """What needs mending comes last, where a terminal leaves it in view."""
    report.explain_all()
    for verdict in reversed(VERDICTS):
        for finding in report.findings:
            if finding.verdict == verdict and (verdict != "right" or finding.remarks):
                yield "\n  ".join(_finding(report, finding))
    for fault in report.faults:
        yield f"{fault.where}：{fault.cause}"
    yield from report.assumed
    yield from (skipped.words for skipped in report.skipped)
    yield report.summary


def _finding(report: Report, finding: Finding) -> Iterator[str]:
    claim = finding.claim
    heading = f"{claim.place}［{VERDICTS[finding.verdict]}］{finding.name}　{claim.figure.label}"
    if finding.verdict in ("right", "partial"):
        yield f"{heading}　{yen(claim.amount)}　{''.join(finding.remarks)}"
        return
    yield heading
    right = finding.right_amount
    label = "わかっている分" if finding.measure.unpriced else "正しい金額"
    yield f"掲載 {yen(claim.amount)} → " + (
        "約款からは金額がわかりません" if right is None else f"{label} {yen(right)}"
    )
    yield from (f"考えられる原因：{cause}" for cause in report.causes(finding))
    yield f"前提：{case_in_words(finding.case)}"
    if right is not None:
        yield from (f"計算：{line}" for line in working(finding.measure))
    yield from finding.remarks
