"""Static files, held in memory and compressed once, under names that change with their content."""

import hashlib
import mimetypes
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from flask import Flask, Response, abort, request

from webquote.web.responses import accepts_gzip, gzipped

_HASH = re.compile(r"\.[0-9a-f]{12}(?=\.\w+$)")
_FOR_A_YEAR = "public, max-age=31536000, immutable"
_SMALLEST = 9


@dataclass(frozen=True)
class _Asset:
    hashed_name: str
    digest: str
    mimetype: str
    content: bytes
    compressed: bytes


def init_app(app: Flask, folder: Path) -> None:
    assets = _load(folder)

    def name_by_content(endpoint: str, values: dict[str, Any]) -> None:
        if endpoint == "static" and (asset := assets.get(values.get("filename", ""))):
            values["filename"] = asset.hashed_name

    def serve(filename: str) -> Response:
        asset = assets.get(_HASH.sub("", filename)) or abort(404)
        # During an upgrade a page may name another release's file: answer, but do not let it stick.
        return _respond(asset, _FOR_A_YEAR if filename == asset.hashed_name else "no-cache")

    app.url_defaults(name_by_content)
    app.add_url_rule("/static/<path:filename>", "static", serve)


def _respond(asset: _Asset, cache_control: str) -> Response:
    headers = {"Cache-Control": cache_control, "Vary": "Accept-Encoding"}
    content = asset.content
    if len(asset.compressed) < len(content) and accepts_gzip():
        content, headers["Content-Encoding"] = asset.compressed, "gzip"
    response = Response(content, mimetype=asset.mimetype, headers=headers)
    response.set_etag(asset.digest, weak=True)
    response.make_conditional(request)
    return response


@cache
def _load(folder: Path) -> dict[str, _Asset]:
    assets = {}
    for path in filter(Path.is_file, folder.rglob("*")):
        name, content = path.relative_to(folder), path.read_bytes()
        digest = hashlib.sha256(content).hexdigest()[:12]
        assets[name.as_posix()] = _Asset(
            hashed_name=name.with_suffix(f".{digest}{name.suffix}").as_posix(),
            digest=digest,
            mimetype=mimetypes.guess_type(name)[0] or "application/octet-stream",
            content=content,
            compressed=gzipped(content, _SMALLEST),
        )
    return assets
