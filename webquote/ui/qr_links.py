"""Links that are handed over as a QR code, on screen or on paper."""

from typing import NamedTuple

from markupsafe import Markup

from webquote.ui.context import public_url


class QrLink(NamedTuple):
    url: str
    qr: Markup


def qr_link(endpoint: str, token: str) -> QrLink:
    import segno  # Loaded only when used, to keep start-up quick.

    url = public_url(endpoint, token=token)
    svg = segno.make(url, error="m").svg_inline(omitsize=True, light="#fff")
    # As an image of its own, in a PDF, it needs its namespace.
    svg = svg.replace("<svg ", '<svg xmlns="http://www.w3.org/2000/svg" ', 1)
    return QrLink(url, Markup(svg))
