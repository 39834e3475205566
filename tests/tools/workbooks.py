"""Write a workbook cell by cell, since GDAL writes only columns of one type."""

import zipfile
from datetime import date
from xml.sax.saxutils import escape

MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
PACKAGE = "http://schemas.openxmlformats.org/package/2006"
SHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"


def _cell(place, value):
    if isinstance(value, date):
        return f'<c r="{place}" s="1"><v>{(value - date(1899, 12, 30)).days}</v></c>'
    if isinstance(value, str):
        return f'<c r="{place}" t="inlineStr"><is><t>{escape(value)}</t></is></c>'
    return "" if value is None else f'<c r="{place}"><v>{value}</v></c>'


def _sheet(rows):
    body = "".join(
        f'<row r="{number}">'
        + "".join(_cell(f"{chr(65 + k)}{number}", value) for k, value in enumerate(row))
        + "</row>"
        for number, row in enumerate(rows, start=1)
        if row
    )
    return f"<worksheet {MAIN}><sheetData>{body}</sheetData></worksheet>"


def workbook(path, **sheets):
    names, links = "", ""
    with zipfile.ZipFile(path, "w") as file:
        for k, (name, rows) in enumerate(sheets.items(), start=1):
            file.writestr(f"xl/worksheets/sheet{k}.xml", _sheet(rows))
            names += f'<sheet name="{name}" sheetId="{k}" r:id="s{k}"/>'
            links += (
                f'<Relationship Id="s{k}" Type="{OFFICE}/worksheet" '
                f'Target="worksheets/sheet{k}.xml"/>'
            )
        parts = {
            "[Content_Types].xml": f'<Types xmlns="{PACKAGE}/content-types">'
            f'<Default Extension="xml" ContentType="{SHEET_TYPE}"/></Types>',
            "xl/workbook.xml": f'<workbook {MAIN} xmlns:r="{OFFICE}"><sheets>{names}</sheets>'
            "</workbook>",
            "xl/_rels/workbook.xml.rels": f'<Relationships xmlns="{PACKAGE}/relationships">'
            f"{links}</Relationships>",
            "xl/styles.xml": f'<styleSheet {MAIN}><cellXfs><xf numFmtId="0"/><xf numFmtId="16"/>'
            "</cellXfs></styleSheet>",
        }
        for name, text in parts.items():
            file.writestr(name, text)
    return str(path)
