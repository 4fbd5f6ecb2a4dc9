"""Read a downloaded file back, with readers that share nothing with its writer."""

import csv
import io

from python_calamine import CalamineWorkbook


def content_of(response):
    assert response.status_code == 200
    return b"".join(response.streaming_content)


def csv_lines(content):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def sheet_lines(content):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def keyed(lines):
    return [dict(zip(lines[0], line, strict=True)) for line in lines[1:]]


def csv_rows(response):
    return keyed(csv_lines(content_of(response)))


def workbook(response):
    return {name: keyed(lines) for name, lines in sheet_lines(content_of(response)).items()}
