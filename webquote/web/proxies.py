"""Takes the visitor's address and scheme from the headers of a trusted proxy."""

import re
from collections.abc import Iterable, Sequence
from ipaddress import IPv4Network, IPv6Address, IPv6Network, ip_address
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

# Some load balancers write 192.0.2.7:4711 or [2001:db8::7]:4711.
_WITH_PORT = re.compile(r"\[(.+)\](?::\d+)?|([\d.]+):\d+")


def behind(proxies: Sequence[IPv4Network | IPv6Network], app: WSGIApplication) -> WSGIApplication:
    def is_proxy(host: str) -> bool:
        try:
            address = ip_address(host)
        except ValueError:
            return False
        # A server that listens on :: sees 127.0.0.1 as ::ffff:127.0.0.1.
        plain = (isinstance(address, IPv6Address) and address.ipv4_mapped) or address
        return any(address in network or plain in network for network in proxies)

    def forwarded(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if is_proxy(environ.get("REMOTE_ADDR", "")):
            # What stands left of the first stranger is the stranger's own claim.
            for hop in reversed(environ.get("HTTP_X_FORWARDED_FOR", "").split(",")):
                host = _without_port(hop.strip())
                if host:
                    environ["REMOTE_ADDR"] = host
                if not is_proxy(host):
                    break
            if (scheme := environ.get("HTTP_X_FORWARDED_PROTO")) in ("http", "https"):
                environ["wsgi.url_scheme"] = scheme
        return app(environ, start_response)

    return forwarded


def _without_port(hop: str) -> str:
    found = _WITH_PORT.fullmatch(hop)
    return (found[1] or found[2]) if found else hop
