"""A figure as one page of PDF 1.4."""

from collections.abc import Iterable
from io import BytesIO

from pydyf import PDF, Array, Dictionary, Stream, String

from ...engine.base.arrays import Bytes, Floats
from ..constants import SOFTWARE
from ..images.png import compress_rows
from .figure import BOLDNESS, Area, Figure, Lines, Text, outline_dots
from .pdf_text import EmbeddedFont
from .shaping import Typeface

_ROUND = 1  # as a line's cap or join
_PNG_PREDICTOR = 15
_FILL_AND_STROKE = "2 Tr"  # the text rendering mode that makes bold


def _add_image(pdf: PDF, pixels: Bytes, **entries: bytes) -> bytes:
    """Add (height, width, 1 or 3) pixels to the file, and return a reference to them."""
    height, width, channels = pixels.shape
    kind = {"Type": "/XObject", "Subtype": "/Image", "Width": width, "Height": height}
    encoding = {
        "ColorSpace": "/DeviceRGB" if channels == 3 else "/DeviceGray",
        "BitsPerComponent": 8,
        "Filter": "/FlateDecode",
        "DecodeParms": Dictionary(
            {"Predictor": _PNG_PREDICTOR, "Colors": channels, "Columns": width}
        ),
    }
    pdf.add_object(image := Stream([compress_rows(pixels)], kind | encoding | entries))
    return image.reference


def _add_path(content: Stream, lines: Iterable[Floats]) -> None:
    for line in lines:
        first, *rest = line.round(2).tolist()
        content.move_to(*first)
        for point in rest:
            content.line_to(*point)


def _rgb(code: str) -> list[float]:
    return [byte / 255 for byte in bytes.fromhex(code[1:])]


def _add_text(content: Stream, text: Text, font: EmbeddedFont) -> None:
    content.set_color_rgb(*_rgb(text.colour))
    if text.bold:
        content.set_color_rgb(*_rgb(text.colour), stroke=True)
        content.set_line_width(BOLDNESS * text.size)
        content.stream.append(_FILL_AND_STROKE)
    font.write(content, text)


def to_pdf(figure: Figure, typeface: Typeface, stamp: str) -> bytes:
    """The file's bytes. Its Subject is the stamp."""
    pdf, content, font = PDF(), Stream(compress=True), EmbeddedFont(typeface)
    images, opacities = Dictionary(), Dictionary()
    page_box = Array([0, 0, figure.width, figure.height])
    content.set_matrix(1, 0, 0, -1, 0, figure.height)  # y runs down, as in the figure
    content.set_line_cap(_ROUND)
    content.set_line_join(_ROUND)
    if figure.background:
        content.set_color_rgb(*_rgb(figure.background))
        content.rectangle(*page_box)
        content.fill()
    for mark in outline_dots(figure):
        content.push_state()
        if isinstance(mark, Text):
            _add_text(content, mark, font)
        elif isinstance(mark, Lines):
            content.set_color_rgb(*_rgb(mark.colour), stroke=True)
            content.set_line_width(mark.width)
            _add_path(content, mark.lines)
            content.stroke()
        elif isinstance(mark, Area):
            opacities[name := f"A{mark.opacity}"] = Dictionary({"ca": mark.opacity})
            content.set_state(name)
            content.set_color_rgb(*_rgb(mark.colour))
            _add_path(content, mark.contours)
            content.fill()
        else:
            alpha = _add_image(pdf, mark.rgba[..., 3:])
            images[name := f"I{len(images)}"] = _add_image(pdf, mark.rgba[..., :3], SMask=alpha)
            height, width = (side * mark.pixel_size for side in mark.rgba.shape[:2])
            content.set_matrix(width, 0, 0, -height, mark.x, mark.y + height)
            content.draw_x_object(name)
        content.pop_state()
    pdf.add_object(content)
    page = Dictionary({"Type": "/Page", "Parent": pdf.pages.reference, "MediaBox": page_box})
    resources = Dictionary({"XObject": images, "ExtGState": opacities, "Font": font.add_to(pdf)})
    page.update(Contents=content.reference, Resources=resources)
    pdf.add_page(page)
    pdf.info.update(Creator=String(SOFTWARE), Subject=String(stamp))
    pdf.write(file := BytesIO(), version="1.4")
    return file.getvalue()
