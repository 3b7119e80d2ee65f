import csv
import io
from datetime import date, datetime
from itertools import count, islice

import pytest

from webquote.documents.csv_writer import csv_chunks


def reopened(rows):
    written = b"".join(csv_chunks(rows))
    assert written.startswith(b"\xef\xbb\xbf")
    return list(csv.reader(io.StringIO(written.decode("utf-8-sig"), newline="")))


def test_text_amounts_and_dates_read_back():
    row = ['髙橋, "様"\n2行目', -750, date(2027, 1, 15), datetime(2027, 1, 15, 9, 5), None]
    assert reopened([row]) == [
        ['髙橋, "様"\n2行目', "-750", "2027-01-15", "2027-01-15 09:05:00", ""]
    ]


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)", "＝1+1", " =1", "\t1", "\r1"])
def test_text_never_becomes_a_formula(text):
    assert reopened([[text]]) == [["'" + text]]


def test_characters_that_no_sheet_holds_are_replaced():
    assert reopened([["a\x00b\ud800"]]) == [["a\ufffdb\ufffd"]]


def test_rows_are_read_only_as_chunks_are_taken():
    _, first = islice(csv_chunks([number] for number in count()), 2)
    assert first.startswith(b"0\r\n1\r\n")
