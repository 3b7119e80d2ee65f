"""One JSON object a line on standard error, without personal details.

A request is logged by its route (`/account/link/<token>`), never its path, query or address. An
exception is logged by its type and stack, since its message may quote what someone typed.
"""

import json
import logging
import time
import traceback
from datetime import datetime
from typing import Any

from flask import Flask, Response, has_request_context, request

from webquote.clock import JAPAN
from webquote.settings import Settings

_SLOW_SECONDS = 2
_STARTED = "webquote.started"

log = logging.getLogger(__name__)


class JsonFormatter(logging.Formatter):
    """Adds the fields given as `extra={"details": {...}}`."""

    def format(self, record: logging.LogRecord) -> str:
        moment = datetime.fromtimestamp(record.created, JAPAN)
        entry: dict[str, object] = {
            "time": moment.isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "event": record.getMessage(),
            "pid": record.process,
        }
        if has_request_context():
            entry.update(method=request.method, route=request.url_rule and request.url_rule.rule)
        if record.exc_info and (error := record.exc_info[1]):
            frames = traceback.extract_tb(error.__traceback__)
            entry["error"] = type(error).__name__
            entry["stack"] = [f"{frame.filename}:{frame.lineno} {frame.name}" for frame in frames]
        return json.dumps({**entry, **getattr(record, "details", {})}, default=str)


CONFIG: dict[str, Any] = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": JsonFormatter}},
    "handlers": {"json": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"handlers": ["json"], "level": "WARNING"},
    "loggers": {"webquote": {"level": "INFO"}},
}


def init_app(app: Flask, settings: Settings) -> None:
    def log_request(response: Response) -> Response:
        seconds = time.perf_counter() - request.environ[_STARTED]
        troubled = response.status_code >= 500 or seconds >= _SLOW_SECONDS
        if troubled or settings.access_log:
            details = {"status": response.status_code, "ms": round(seconds * 1000, 1)}
            level = logging.WARNING if troubled else logging.INFO
            log.log(level, "request", extra={"details": details})
        return response

    app.before_request(_note_start)
    app.after_request(log_request)
    # Flask's own message quotes the path, which may hold a token.
    app.log_exception = _log_exception  # type: ignore[method-assign]


def _note_start() -> None:
    request.environ[_STARTED] = time.perf_counter()


def _log_exception(exc_info: Any) -> None:
    log.error("unhandled exception", exc_info=exc_info)
