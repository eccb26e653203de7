"""Small files of our own making, and ways to save them."""

import io
import zipfile

import openpyxl

# A crossroads on the equator, where 0.01° is 1.112 km. West and east are two-way; the footpath is not for cars.
GMNS = {
    "config.csv": b"dataset_name,long_length,speed,crs\nCrossroads,km,kph,4326\n",
    "node.csv": b"node_id,x_coord,y_coord,node_type\nW,9.99,0,\nC,10,0,\nE,10.01,0,\nN,10,0.01,external\nS,10,-0.01,\n",
    "link.csv": (
        b"link_id,from_node_id,to_node_id,directed,length,lanes,capacity,free_speed,allowed_uses\n"
        b"w,W,C,false,1.2,2,900,50,auto\n"
        b"e,C,E,false,1.15,2,900,50,all\n"
        b"n,C,N,true,,,,,\n"
        b'path,C,S,false,1.1,,,,"walk,bike"\n'
    ),
    "movement.csv": b"mvmt_id,node_id,ib_link_id,ob_link_id\n1,C,w,e\n",
}


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(f"network/{name}"), data, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def workbook(rows, percent_column=None):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("data")
    for row in rows:
        sheet.append(row)
    for cell in sheet[percent_column] if percent_column else ():
        cell.number_format = "0%"
    saved = io.BytesIO()
    book.save(saved)
    with zipfile.ZipFile(saved) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    # Without its timestamps the file is the same every time, and so is the fuzzing of it.
    parts["docProps/core.xml"] = (
        b'<coreProperties xmlns="http://schemas.openxmlformats.org/package/2006/metadata/core-properties"/>'
    )
    steady = io.BytesIO()
    with zipfile.ZipFile(steady, "w") as archive:
        for name, data in parts.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return steady.getvalue()


SAVED_AS = {
    "clean": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-be"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
}
