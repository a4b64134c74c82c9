"""Read pictures and films back, with readers that are not ours."""

import json
import struct
from xml.etree import ElementTree

import numpy as np
from mutagen.mp4 import MP4
from PIL import Image, ImageSequence
from PIL.TiffImagePlugin import IMAGEDESCRIPTION
from pypdfium2 import PdfDocument, raw

SVG = "{http://www.w3.org/2000/svg}"


def pixels(path):
    return np.asarray(Image.open(path).convert("RGB"), int)


def green(rgb):
    return (rgb[..., 1] > rgb[..., 0] + 15) & (rgb[..., 1] > rgb[..., 2] + 15)


def yellow(rgb):
    return (rgb[..., 0] > 190) & (rgb[..., 0] > rgb[..., 1]) & (rgb[..., 2] < 110)


def ink(rgb):
    return (rgb.max(axis=-1) < 170) & (np.ptp(rgb, axis=-1) < 12)


def film_facts(path):
    """The width, height and frame count of an H.264 MP4, from its ISO 14496-12 boxes."""
    data = path.read_bytes()
    assert data[4:8] == b"ftyp"
    movie = data[data.index(b"moov") :]
    size = struct.unpack_from(">HH", movie, movie.index(b"avc1") + 28)
    return *size, *struct.unpack_from(">I", movie, movie.index(b"stsz") + 12)


def stamp_in(path):
    """What a picture, film or chart records of its making."""
    if path.suffix == ".mp4":
        return json.loads(MP4(path)["\xa9cmt"][0])
    if path.suffix == ".pdf":
        return json.loads(PdfDocument(path.read_bytes()).get_metadata_value("Subject"))
    if path.suffix == ".svg":
        return json.loads(ElementTree.parse(path).find(f"{SVG}metadata").text)
    with Image.open(path) as image:
        if image.format == "TIFF":
            return json.loads(image.tag_v2[IMAGEDESCRIPTION])
        return json.loads(image.info["comment" if path.suffix == ".gif" else "Comment"])


def texts_in(svg):
    return [text.text for text in ElementTree.parse(svg).iter(f"{SVG}text")]


def font_sizes_in(svg):
    return {float(text.get("font-size")) for text in ElementTree.parse(svg).iter(f"{SVG}text")}


def page_text(pdf):
    return PdfDocument(pdf.read_bytes()).get_page(0).get_textpage().get_text_range()


def page_font_sizes(pdf):
    text = PdfDocument(pdf.read_bytes()).get_page(0).get_textpage()
    written = (n for n in range(text.count_chars()) if not raw.FPDFText_IsGenerated(text, n))
    return {round(raw.FPDFText_GetFontSize(text, n), 2) for n in written}


def page_pixels(pdf, dpi):
    return np.asarray(PdfDocument(pdf).get_page(0).render(dpi / 72).to_pil().convert("RGB"), int)


def gif_frames(path):
    with Image.open(path) as image:
        return [np.asarray(frame.convert("RGB"), int) for frame in ImageSequence.Iterator(image)]


def longest_run(mask):
    """The length of a scale bar, in a mask of the ink around it."""
    return max(len(run) for row in mask for run in row.tobytes().split(b"\0"))
