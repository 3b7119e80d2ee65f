"""`webquote serve`, with a bare Flask app beside the site at /bare as a yardstick."""

import sys

from flask import Flask, request
from werkzeug.middleware.dispatcher import DispatcherMiddleware

from webquote.cli import main
from webquote.commands import _server

TABLE = """<table>{% for row in rows %}<tr><th scope="row">{{ row[0] }}</th>
{% for cell in row[1:] %}<td class="amount">{{ cell }}</td>{% endfor %}</tr>{% endfor %}</table>"""
ROWS = [[f"プラン{n}", *(f"{5000 + n * k:,}円" for k in range(6))] for n in range(2000)]

bare = Flask("bare")
template = bare.jinja_env.from_string(TABLE)
create_site = _server.create_app


@bare.get("/")
def table():
    return template.render(rows=ROWS[: int(request.args["rows"])])


def create_both(settings):
    app = create_site(settings)
    app.wsgi_app = DispatcherMiddleware(app.wsgi_app, {"/bare": bare})
    return app


if __name__ == "__main__":
    _server.create_app = create_both
    main(sys.argv[1:])
