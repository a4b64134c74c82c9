"""A figure as one page of PDF 1.4. Text is drawn as outlines, so a printer needs no font."""

import zlib
from collections.abc import Iterable

from ...engine.base.arrays import Bytes, Floats
from ..constants import SOFTWARE
from ..images.png import packed
from .figure import Area, Figure, Lines, Typeface, outlined

_CATALOGUE, _PAGES, _PAGE, _CONTENT, _INFO = range(1, 6)  # object numbers; pictures follow


def _stream(entries: str, data: bytes) -> bytes:
    head = f"<< {entries} /Filter /FlateDecode /Length {len(data)} >>\nstream\n"
    return head.encode() + data + b"\nendstream"


def _image(pixels: Bytes, more: str = "") -> bytes:
    height, width, colours = pixels.shape
    return _stream(
        f"/Type /XObject /Subtype /Image /Width {width} /Height {height} /BitsPerComponent 8 "
        f"/ColorSpace /Device{'RGB' if colours == 3 else 'Gray'} {more} "
        f"/DecodeParms << /Predictor 15 /Colors {colours} /Columns {width} >>",
        packed(pixels),
    )


def _path(lines: Iterable[Floats]) -> str:
    return " ".join(
        f"{x:.2f} {y:.2f} {'l' if at else 'm'}" for line in lines for at, (x, y) in enumerate(line)
    )


def _colour(code: str) -> str:
    return " ".join(f"{byte / 255:.4f}" for byte in bytes.fromhex(code[1:]))


def _file(objects: list[bytes]) -> bytes:
    data, offsets = bytearray(b"%PDF-1.4\n%\xc7\xec\x8f\xa2\n"), []
    for number, body in enumerate(objects, 1):
        offsets.append(len(data))
        data += b"%d 0 obj\n%b\nendobj\n" % (number, body)
    table = "".join(f"{offset:010} 00000 n \n" for offset in offsets)
    end = (
        f"xref\n0 {len(objects) + 1}\n0000000000 65535 f \n{table}trailer\n"
        f"<< /Size {len(objects) + 1} /Root {_CATALOGUE} 0 R /Info {_INFO} 0 R >>\n"
        f"startxref\n{len(data)}\n%%EOF\n"
    )
    return bytes(data) + end.encode()


def to_pdf(figure: Figure, typeface: Typeface, stamp: str) -> bytes:
    """The file, whose Subject is the stamp."""
    size = f"{figure.width:.3f} {figure.height:.3f}"
    steps = [f"1 0 0 -1 0 {figure.height:.3f} cm 1 J 1 j"]
    images: list[bytes] = []
    named, states = [], set()
    if figure.background:
        steps.append(f"{_colour(figure.background)} rg 0 0 {size} re f")
    for mark in outlined(figure, typeface):
        if isinstance(mark, Lines):
            steps.append(f"{_colour(mark.colour)} RG {mark.width:.3f} w {_path(mark.lines)} S")
        elif isinstance(mark, Area):
            states.add(percent := round(100 * mark.opacity))
            steps.append(f"q /A{percent} gs {_colour(mark.colour)} rg {_path(mark.contours)} f Q")
        else:
            mask = _INFO + len(images) + 1
            images += [_image(mark.rgba[..., 3:]), _image(mark.rgba[..., :3], f"/SMask {mask} 0 R")]
            named.append(f"/I{mask} {mask + 1} 0 R")
            height, width = (side * mark.pixel for side in mark.rgba.shape[:2])
            place = f"{width:.3f} 0 0 {-height:.3f} {mark.x:.3f} {mark.y + height:.3f}"
            steps.append(f"q {place} cm /I{mask} Do Q")
    opacities = " ".join(f"/A{percent} << /ca {percent / 100} >>" for percent in sorted(states))
    page = (
        f"<< /Type /Page /Parent {_PAGES} 0 R /MediaBox [0 0 {size}] /Contents {_CONTENT} 0 R "
        f"/Resources << /XObject << {' '.join(named)} >> /ExtGState << {opacities} >> >> >>"
    )
    return _file(
        [
            f"<< /Type /Catalog /Pages {_PAGES} 0 R >>".encode(),
            f"<< /Type /Pages /Kids [{_PAGE} 0 R] /Count 1 >>".encode(),
            page.encode(),
            _stream("", zlib.compress("\n".join(steps).encode())),
            f"<< /Creator ({SOFTWARE}) /Subject <{stamp.encode().hex()}> >>".encode(),
            *images,
        ]
    )
