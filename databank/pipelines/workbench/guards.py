"""What keeps other sites out. Any page in the evaluator's browser can send to a loopback port."""

import re
import secrets

from flask import Response, abort, request

from databank.pipelines.workbench.state import workbench

# Any port, so that a tunnel works: it is the name that a rebound address would give away.
LOCAL_HOST = re.compile(r"(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?", re.IGNORECASE)
POLICY = (
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self' 'unsafe-inline'",  # Plotly writes its styles into the page
    "img-src 'self'",
    "connect-src 'self'",
    "form-action 'self'",
    "base-uri 'none'",
    "frame-ancestors 'none'",
)
HEADERS = {
    "Content-Security-Policy": "; ".join(POLICY),
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",  # with no-referrer, our own forms would send Origin: null
    "X-Content-Type-Options": "nosniff",
}


def refuse_strangers() -> Response | None:
    """In plain text, since a page would hold the token and the bank's name."""
    host, origin = request.headers.get("Host", ""), request.headers.get("Origin")
    if not LOCAL_HOST.fullmatch(host):
        return _refusal("The workbench answers only to 127.0.0.1 and localhost.")
    foreign = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
    followed_link = request.headers.get("Sec-Fetch-Dest") == "document" and request.method == "GET"
    if origin not in (None, f"http://{host}") or (foreign and not followed_link):
        return _refusal("The workbench answers only to its own pages.")
    return None


def guard_writes() -> None:
    if request.method in ("GET", "HEAD"):
        return
    if workbench().read_only:
        abort(403, "the bank is served read-only, so nothing can be changed")
    given = request.form.get("token", "").encode(errors="replace")
    if not secrets.compare_digest(given, workbench().token.encode()):
        abort(403, "the token is missing, or from an earlier start: reload the page, and repeat")


def add_headers(response: Response) -> Response:
    response.headers.update(HEADERS)
    response.headers.setdefault("Cache-Control", "no-store")
    return response


def _refusal(text: str) -> Response:
    return Response(text, 403, mimetype="text/plain")
